// What a keyboard and a screen reader need, and ipywidgets does not give.

// `panel()` is the frame, once it is on the page. The result undoes this.
function keepAccessible(panel) {
  function focus(event) {
    const control = event.target.closest?.("input, select, textarea, button, summary, .noUi-handle");
    if (!control || !panel()?.contains(control)) return;
    control.dataset.lmSuppressShortcuts = "true";
    const name = control.closest(".mss-slider")?.querySelector(".widget-slider .widget-label");
    if (name) control.setAttribute("aria-label", name.textContent);
  }
  document.addEventListener("focusin", focus, true);
  return () => document.removeEventListener("focusin", focus, true);
}
