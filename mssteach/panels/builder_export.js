// Hands the model to the browser: as a download when the kernel sends one, or as code to copy.

function download({ name }, [content]) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/toml" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function initialize({ model }) {
  keepListening({ model });
  model.on("msg:custom", download);
}

function render({ model, el }) {
  const button = document.createElement("button");
  const code = document.createElement("pre");
  button.className = "jupyter-widgets jupyter-button widget-button";
  code.className = "mss-scroll";
  el.classList.add("mss-code");
  el.append(button, code);

  function show() {
    code.textContent = model.get("code");
    button.textContent = "Copy the code";
  }

  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = "Copied ✓";
    } catch {  // Pages served without HTTPS have no clipboard.
      getSelection().selectAllChildren(code);
      button.textContent = document.execCommand("copy") ? "Copied ✓" : "Now press Ctrl+C";
    }
  };
  model.on("change:code", show);
  show();
}

export default { initialize, render };
