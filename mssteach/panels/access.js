// What a keyboard and a screen reader need, and ipywidgets does not give. Widgets come and go as
// a panel changes, so all is mended again after each change.

const HANDLES = ".noUi-handle, .ui-slider-handle";
const FOCUSABLE = "input, select, textarea, button, summary, [tabindex]";
const QUIET = 700; // Milliseconds without a change, after which a move has ended.

function give(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  }
}

// A handle knows only its place, which on a log slider is an exponent. The box has the value.
function nameSlider(handle) {
  const slider = handle.closest(".widget-slider, .widget-hslider");
  if (!slider) return;
  const name = slider.querySelector(".widget-label").textContent;
  const box = slider.closest(".mss-slider")?.querySelector("input");
  const value = box?.value || slider.querySelector(".widget-readout").textContent;
  give(handle, { role: "slider", "aria-label": name, "aria-valuetext": value });
  if (handle.matches(".ui-slider-handle")) {
    give(handle, { "aria-valuenow": parseFloat(handle.style.left) || 0 });
  }
  const isOff = handle.closest("[disabled], .ui-state-disabled");
  give(handle, { "aria-disabled": Boolean(isOff) });
  if (!box) return;
  give(box, { "aria-label": `${name}, exact value` });
  // No event or observer tells of a value that the kernel puts in the box.
  const { get, set } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
  box.onchange = () => nameSlider(handle);
  Object.defineProperty(box, "value", {
    configurable: true,
    get,
    set(text) {
      set.call(box, text);
      give(handle, { "aria-valuetext": box.value });
    },
  });
}

function nameChoices(group) {
  const name = group.querySelector(".widget-label").textContent.trim();
  give(group, { role: "group", "aria-label": name || "Views" });
  for (const button of group.querySelectorAll("button")) {
    give(button, { "aria-pressed": button.matches(".mod-active") });
  }
}

function nameProgress(track) {
  give(track, {
    role: "progressbar",
    "aria-label": track.closest(".mss-job")?.querySelector(".widget-html").textContent || "Progress",
    "aria-valuenow": Math.round(parseFloat(track.firstChild.style.width) || 0),
  });
}

// The keyboard can scroll a box only if the box, or something in it, takes the focus.
function reachScrolling(box) {
  const spills = box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1;
  if (spills && /auto|scroll/.test(getComputedStyle(box).overflow)) {
    if (box.matches(FOCUSABLE) || box.querySelector(FOCUSABLE)) return;
    give(box, { tabindex: 0, role: "group", "aria-label": "Scrolling view", "data-mss-scrolls": "" });
  } else if ("mssScrolls" in box.dataset) {
    for (const name of ["tabindex", "role", "aria-label", "data-mss-scrolls"]) box.removeAttribute(name);
  }
}

function mend(panel) {
  const each = (selector, act) => panel.querySelectorAll(selector).forEach(act);
  give(panel, { role: "group", "aria-label": panel.querySelector(".mss-title")?.textContent ?? "" });
  each(HANDLES, nameSlider);
  each(".widget-toggle-buttons:not(.mss-hidden)", nameChoices);
  each(".progress", nameProgress);
  // Their content is replaced whole, and a live region that is itself new is often not read.
  each(".mss-predict > .widget-html, .mss-job > .widget-html", (text) => give(text, { "aria-live": "polite" }));
  // Inner boxes first, since one that takes the focus serves those around it too.
  [...panel.querySelectorAll(".mss-body :is(div, pre):not(.mss-graph *, .mss-slider *)")]
    .reverse()
    .forEach(reachScrolling);
}

// The headline, and the sentence of each plot or film.
function result(panel) {
  const parts = panel.querySelectorAll('.mss-readout > span, .mss-graph [role="img"], .mss-news, canvas[role="img"]');
  return [...parts]
    .filter((part) => part.closest(".mss-panel") === panel && (part.ariaLabel || part.textContent))
    .map((part) => (part.getAttribute("aria-label") ?? part.textContent).trim().replace(/\.?$/, "."))
    .join(" ");
}

// Returns the function that stops it.
function watchPanel(panel) {
  const voice = document.createElement("div");
  give(voice, { class: "mss-voice", "aria-live": "polite", "aria-atomic": true });
  panel.append(voice);
  let mending, speaking, said, focused;
  const isMoving = () => panel.matches(".mss-dragging") || panel.querySelector(".mss-playing");

  function speak() {
    if (said === undefined || isMoving()) return;
    if (panel.querySelector(".mss-stale, .mss-graph[data-pending]")) return;
    const now = result(panel);
    if (now !== said) voice.textContent = said = now;
  }

  function changed(records) {
    for (const { target } of records) if (target.matches?.(HANDLES)) nameSlider(target);
    clearTimeout(speaking);
    if (isMoving()) return; // The end of it is a change too.
    speaking = setTimeout(speak, QUIET);
    mending ??= setTimeout(() => {
      mending = null;
      mend(panel);
      // A prediction's button is gone once it is pressed, and the next one takes its place.
      if (focused && !focused.isConnected && document.activeElement === document.body) {
        panel.querySelector(".mss-predict button")?.focus({ preventScroll: true });
      }
    }, 50);
  }

  // A panel is silent until it is used, or Run All would read out the whole lesson.
  function used({ target, type }) {
    said ??= result(panel);
    focused = type === "focusin" && target.closest(".mss-predict button");
    const control = target.closest(FOCUSABLE);
    if (panel.contains(control)) control.dataset.lmSuppressShortcuts = "true";
  }

  const uses = ["focusin", "pointerdown", "input"];
  for (const name of uses) panel.addEventListener(name, used, true);
  const [changes, size] = [new MutationObserver(changed), new ResizeObserver(() => changed([]))];
  const attributeFilter = ["class", "style", "disabled", "aria-valuetext", "aria-label", "open"];
  changes.observe(panel, { subtree: true, childList: true, attributeFilter });
  size.observe(panel);
  mend(panel);
  return () => {
    for (const name of uses) panel.removeEventListener(name, used, true);
    for (const observer of [changes, size]) observer.disconnect();
    for (const timer of [mending, speaking]) clearTimeout(timer);
    voice.remove();
  };
}

// `panel()` is the frame, once it is on the page. The result undoes this.
function keepAccessible(panel) {
  let stop;
  const waiting = setInterval(() => {
    if (!panel()) return;
    clearInterval(waiting);
    stop = watchPanel(panel());
  }, 50);
  return () => {
    clearInterval(waiting);
    stop?.();
  };
}
