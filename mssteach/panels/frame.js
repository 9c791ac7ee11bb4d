// Tells the kernel when a slider of this panel is held, which ipywidgets itself does not,
// and keeps the notebook's shortcuts away from the panel's keys. It also gives each notebook a
// button back to its first panel, since Run All leaves the reader at the bottom.

// The button stands in the margin, where it hides no panel. It outlives the panels' style sheet.
const WAY_BACK_STYLE = `position: absolute; left: 6px; bottom: 14px; z-index: 10; width: 62px;
  padding: 6px 2px; border: none; border-radius: 6px; background: #145fb8; color: #fff;
  font: bold 13px/1.25 var(--jp-ui-font-family, sans-serif); cursor: pointer;`;

function offerWayBack() {
  for (const notebook of document.querySelectorAll(".jp-NotebookPanel:not(.lm-mod-hidden)")) {
    const scroller = notebook.querySelector(".jp-WindowedPanel-outer");
    const cell = scroller?.querySelector(".mss-panel")?.closest(".jp-Cell");
    let button = notebook.querySelector(".mss-way-back");
    if (cell && !button) {
      button = notebook.appendChild(document.createElement("button"));
      Object.assign(button, { className: "mss-way-back", textContent: "↑ First panel" });
      button.style.cssText = WAY_BACK_STYLE;
      button.dataset.lmSuppressShortcuts = "true";
      button.onclick = () => goToFirstPanel(scroller);
    }
    if (button) button.hidden = !cell || !isScrolledPast(cell, scroller);
  }
}

function isScrolledPast(cell, scroller) {
  const box = cell.getBoundingClientRect();
  if (!box.height) return scroller.scrollTop > scroller.scrollHeight / 2;
  return box.bottom < scroller.getBoundingClientRect().top;
}

// JupyterLab may lay out only the cells near the screen, so walk down from the top.
async function goToFirstPanel(scroller) {
  scroller.scrollTop = 0;
  for (let step = 0, found = 0; step < 100 && found < 4; step++) {
    await new Promise((resolve) => setTimeout(resolve, 60));
    const panel = scroller.querySelector(".mss-panel");
    if (panel?.offsetHeight) {
      panel.scrollIntoView({ block: "center" }); // Again and again, while the cells above settle.
      found++;
    } else scroller.scrollTop += scroller.clientHeight;
  }
}

function render({ model, el }) {
  window.mssWayBack ??= setInterval(offerWayBack, 400);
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

  function focus(event) {
    const control = inside(event, "input, select, textarea, button, summary, .noUi-handle");
    if (!control) return;
    control.dataset.lmSuppressShortcuts = "true";
    const name = control.closest(".mss-slider")?.querySelector(".widget-slider .widget-label");
    if (name) control.setAttribute("aria-label", name.textContent);
  }

  const listeners = {
    pointerdown: (event) => event.button === 0 && inside(event, ".noUi-target") && hold(true),
    keydown: (event) => event.repeat && inside(event, ".noUi-target") && hold(true),
    pointerup: () => hold(false),
    pointercancel: () => hold(false),
    keyup: (event) => inside(event, ".noUi-target") && hold(false),
    focusin: focus,
  };
  const each = (act) => Object.entries(listeners).forEach(([name, listener]) => act(name, listener));
  each((name, listener) => document.addEventListener(name, listener, true));
  if (model.get("dragging")) {  // The page was reloaded in the middle of a drag.
    model.set("dragging", false);
    model.save_changes();
  }
  return () => each((name, listener) => document.removeEventListener(name, listener, true));
}

export default { render };
