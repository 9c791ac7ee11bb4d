// Hands the model to the browser: as a download when the kernel sends one, or as code to copy.

function initialize({ model }) {
  keepListening({ model });
  model.on("msg:custom", ({ name }, [content]) => download(name, content, "application/toml"));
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
