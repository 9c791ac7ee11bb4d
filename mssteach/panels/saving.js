// The button that saves a panel's visible plots. The browser makes the pictures, and the kernel
// packs them with their numbers into one file, since browsers ask before a second download.

const LABEL = "Save plot";
const PATIENCE = 30000;

function render({ model, el }) {
  const button = el.appendChild(document.createElement("button"));
  button.className = "jupyter-widgets jupyter-button widget-button";
  button.title = "Download this tab's plots as PNG and SVG, and their numbers as CSV";
  button.textContent = LABEL;
  button.setAttribute("aria-live", "polite");
  let ticket, timer;

  function say(text, restoreAfter) {
    clearTimeout(timer);
    button.textContent = text;
    if (restoreAfter) timer = setTimeout(say, restoreAfter, LABEL);
  }

  button.onclick = async () => {
    const graphs = [...el.closest(".mss-panel").querySelectorAll(".mss-graph")];
    if (!graphs.length || graphs.some((graph) => "pending" in graph.dataset)) {
      return say("Not drawn yet", 2000);
    }
    const mine = (ticket = Math.random());
    say("Saving…");
    try {
      const plots = await Promise.all(graphs.map((graph) => graph.mssPictures()));
      if (ticket !== mine) return;
      model.send({ ticket, plots });
      timer = setTimeout(say, PATIENCE, "Waiting for the kernel…");
    } catch (error) {
      console.error(error);
      say("Could not save", 5000);
    }
  };

  // Other views of this panel get the answer too, and only the one that asked downloads it.
  function answered(message, [content]) {
    if (message.ticket !== ticket) return;
    download(message.name, content, "application/zip");
    say(LABEL);
  }

  model.on("msg:custom", answered);
  return () => model.off("msg:custom", answered);
}

export default { initialize: keepListening, render };
