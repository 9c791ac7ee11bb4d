// Tells the kernel when a slider of this panel is held, which ipywidgets itself does not.
// It also gives each notebook a button back to its first panel, since Run All leaves the reader
// at the bottom.

// The button stands in the margin, where it hides no panel. It outlives the panels' style sheet.
const WAY_BACK_STYLE = `position: absolute; left: 6px; bottom: 14px; z-index: 10; width: 62px;
  padding: 6px 2px; border: none; border-radius: 6px; background: #145fb8; color: #fff;
  font: bold 13px/1.25 var(--jp-ui-font-family, sans-serif); cursor: pointer;`;

const SLIDER = ".noUi-target, .ui-slider"; // As ipywidgets 8 and 7 draw it.

const onShow = () => document.querySelectorAll(".jp-NotebookPanel:not(.lm-mod-hidden)");
const boxOfCell = (part) => part?.closest(".jp-Cell").getBoundingClientRect();
const pause = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 60)));

// This runs even for a panel that is not drawn, as JupyterLab's windowing mode "full" has it.
function initialize({ model }) {
  keepListening({ model });
  onShow().forEach((notebook) => (notebook.dataset.mssPanels = "true"));
  window.mssWayBack ??= setInterval(() => onShow().forEach(offerWayBack), 400);
}

function offerWayBack(notebook) {
  const scroller = notebook.querySelector(".jp-WindowedPanel-outer");
  if (!scroller) return;
  const isNeeded = boxOfCell(scroller.querySelector('[data-windowed-list-index="0"]'))?.height
    ? boxOfCell(scroller.querySelector(".mss-panel"))?.bottom < scroller.getBoundingClientRect().top
    : notebook.dataset.mssPanels && scroller.scrollTop > scroller.scrollHeight / 2;
  let button = notebook.querySelector(".mss-way-back");
  if (isNeeded && !button) {
    button = notebook.appendChild(document.createElement("button"));
    Object.assign(button, { className: "mss-way-back", textContent: "↑ First panel" });
    button.style.cssText = WAY_BACK_STYLE;
    button.dataset.lmSuppressShortcuts = "true";
    button.onclick = () => goToFirstPanel(scroller);
  }
  if (button) button.hidden = !isNeeded;
}

// Only the cells near the screen may be laid out, so walk down from the top to a widget's output.
async function goToFirstPanel(scroller) {
  scroller.scrollTop = 0;
  for (let step = 0, found = 0; step < 60 && found < 6; step++) {
    await pause();
    const output = scroller.querySelector(".jp-OutputArea-output.lm-Panel");
    if (boxOfCell(output)?.height) {
      output.scrollIntoView({ block: "center" }); // Again and again, while the cells settle.
      if (output.querySelector(".mss-panel")) found++;
    } else scroller.scrollTop += scroller.clientHeight;
  }
}

function render({ model, el }) {
  const panel = () => el.closest(".mss-panel");
  const inside = (event, selector) =>
    panel()?.contains(event.target) && event.target.closest?.(selector);

  function hold(dragging) {
    if (Boolean(panel()?.classList.contains("mss-dragging")) === dragging) return;
    panel().classList.toggle("mss-dragging", dragging);
    model.set("dragging", dragging);
    model.save_changes();
    if (!dragging) document.dispatchEvent(new Event("mss-released"));
  }

  const listeners = {
    pointerdown: (event) => event.button === 0 && inside(event, SLIDER) && hold(true),
    keydown: (event) => event.repeat && inside(event, SLIDER) && hold(true),
    pointerup: () => hold(false),
    pointercancel: () => hold(false),
    keyup: (event) => inside(event, SLIDER) && hold(false),
  };
  const each = (act) => Object.entries(listeners).forEach(([name, listener]) => act(name, listener));
  each((name, listener) => document.addEventListener(name, listener, true));
  if (model.get("dragging")) {  // The page was reloaded in the middle of a drag.
    model.set("dragging", false);
    model.save_changes();
  }
  // Colab drops what a thread sends, so there a busy panel asks for its news.
  const askForNews = () => panel()?.querySelector(".mss-busy") && model.send("news");
  const asking = globalThis.google?.colab && setInterval(askForNews, 1000);
  const undo = keepAccessible(panel);
  return () => {
    clearInterval(asking);
    undo();
    each((name, listener) => document.removeEventListener(name, listener, true));
  };
}

export default { initialize, render };
