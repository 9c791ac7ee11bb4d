// Draws a plotly figure that arrives as JSON text. plotly.js itself comes from the kernel:
// the first view on a page asks for it, and the others share it. fitting.js serves narrow screens.

const INK = '"#222222"';
// Here and not in frame.css, since a plot may have no frame.
const STYLE = `.mss-fitted .mss-crowded { visibility: hidden; }
@media (pointer: coarse), (max-width: 900px) {
  .mss-graph .modebar { top: 0 !important; }
  .mss-graph .modebar-group { padding: 0 !important; margin: 0 !important; }
  .mss-graph .modebar-btn { display: inline-block; box-sizing: border-box; min-width: 24px; min-height: 24px; margin: 0 !important; }
}`;

function initialize({ model }) {
  keepListening({ model });
  const shared = (globalThis.mssteachPlotly ??= deferred());
  if (shared.arrived) return;
  model.on("msg:custom", async (message, buffers) => {
    if (message.kind !== "plotly" || shared.arrived) return;
    shared.arrived = true;
    const unpacked = new Blob([buffers[0]]).stream().pipeThrough(new DecompressionStream("gzip"));
    const module = { exports: {} };
    const code = await new Response(unpacked).text();
    new Function("module", "exports", "define", code)(module, module.exports);
    shared.resolve(module.exports.react ? module.exports : globalThis.Plotly);
  });
  // If the view that asked has gone before its answer came, another asks again.
  const ask = (tries) => {
    if (shared.arrived || tries === 0) return;
    if (!(Date.now() - shared.askedAt < 8000)) {
      shared.askedAt = Date.now();
      model.send({ kind: "plotly" });
    }
    setTimeout(ask, 1000, tries - 1);
  };
  ask(120);
}

function deferred() {
  const result = {};
  result.promise = new Promise((resolve) => (result.resolve = resolve));
  return result;
}

function render({ model, el }) {
  const graph = document.createElement("div");
  graph.className = "mss-graph";
  graph.dataset.pending = "";
  graph.style.setProperty("--share", model.get("share"));
  for (const [name, value] of Object.entries(model.get("box"))) graph.style[name] = value;
  el.append(graph);
  if (!document.getElementById("mss-plot-style")) {
    document.head.insertAdjacentHTML("beforeend", `<style id="mss-plot-style">${STYLE}</style>`);
  }
  let Plotly, drawing, wanted, gone, drawn, ink, isFitted, ranges = {}, seen = {};

  // However many changes arrive during one drawing, only the last is drawn next.
  async function draw() {
    wanted = true;
    if (drawing) return;
    drawing = true;
    try {
      Plotly ??= await globalThis.mssteachPlotly.promise;
      while (wanted && !gone) {
        wanted = false;
        if (graph.clientWidth && model.get("text")) await paint();
      }
    } finally {
      drawing = false;
    }
  }

  // The kernel's figure in the page's ink and type.
  function styled(look, size, width, height) {
    const { data, layout } = JSON.parse(model.get("text").replaceAll(INK, JSON.stringify(ink)));
    layout.font = { family: look.fontFamily, size, ...layout.font };
    for (const key of axesOf(layout)) {
      const title = layout[key].title;
      if (title) title.font = { size: layout.font.size, ...title.font };
      // Or an axis that a drag has held would keep no range at all.
      if (!layout[key].range) layout[key].autorange ??= true;
    }
    const growth = parseFloat(look.fontSize) / 14;  // Margins are written for 14 px type.
    for (const side of "lrtb") if (layout.margin?.[side]) layout.margin[side] *= growth;
    layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8c8c8c", activecolor: look.color };
    layout.uirevision ??= "keep";
    return { data, layout: { ...layout, width, height } };
  }

  async function paint() {
    const look = getComputedStyle(graph);
    const dragging = Boolean(el.closest(".mss-dragging"));
    const [width, height, em] = [graph.clientWidth, graph.clientHeight, parseFloat(look.fontSize)];
    const isTouched = matchMedia("(pointer: coarse)").matches;
    const size = em - 1 - (width < ROOMY * em) - (width < 26 * em);
    const wish = [model.get("text"), (ink = look.color), width, height, em, dragging].join();
    if (wish === drawn) return;
    // Under a finger the mode bar is always shown, so it needs a place of its own.
    isFitted = width < ROOMY * em || (isTouched && Boolean(el.closest(".mss-panel")));
    for (let pass = 0; pass < 4 && !gone; pass++) {
      const { data, layout } = styled(look, size, width, height);
      const axes = axesOf(layout);
      for (const key of dragging ? axes.filter((key) => ranges[key]) : []) {
        Object.assign(layout[key], { range: [...ranges[key]], autorange: false });
      }
      const given = axes.map((key) => [key, layout[key].range?.slice()]);
      if (isTouched) layout.dragmode ??= false; // A swipe scrolls the page, until Zoom is pressed.
      if (isFitted) fit({ data, layout }, seen);
      const config = { displaylogo: false, modeBarButtons: [["zoom2d", "resetScale2d", "toImage"]] };
      await Plotly.react(graph, data, layout, config);
      if (gone) return;
      ranges = Object.fromEntries(given.map(([key, range]) => [key, range ?? graph._fullLayout[key]?.range?.slice()]));
      if (!isFitted || dragging) break;
      const before = JSON.stringify(seen);
      if (JSON.stringify((seen = measure(graph))) === before) break;
    }
    drawn = wish;
    graph.classList.toggle("mss-fitted", isFitted);
    if (isFitted) hideCrowded(graph);
    describe();
    delete graph.dataset.pending;
    graph.dispatchEvent(new Event("mss-drawn", { bubbles: true }));
  }

  // One of plotly's layers is the picture, since the whole would have the mode bar's buttons in it.
  function describe() {
    const [picture, ...layers] = graph.querySelectorAll(".main-svg");
    if (!picture) return;
    picture.setAttribute("role", "img");
    picture.setAttribute("aria-label", model.get("sentence") || "Plot");
    for (const part of [...picture.children, ...layers]) part.setAttribute("aria-hidden", "true");
  }

  // What is on screen, zoom included, but dark on white whatever the theme. For saving.js.
  // A figure that was fitted to a small screen is saved as a large one would show it.
  graph.mssPictures = async () => {
    let shown = { data: graph.data, layout: graph.layout };
    if (isFitted) {
      const look = getComputedStyle(graph);
      const em = parseFloat(look.fontSize);
      shown = styled(look, em - 1, Math.max(graph.clientWidth, 42 * em), graph.clientHeight);
      shown.data.forEach((trace, i) => (trace.visible = graph.data[i]?.visible));
      for (const key of axesOf(shown.layout)) {
        const { range, autorange } = graph.layout[key] ?? {};
        Object.assign(shown.layout[key], { range, autorange });
      }
    }
    const figure = JSON.stringify(shown).replaceAll(JSON.stringify(ink), INK);
    const picture = (format, scale) => {
      const { data, layout } = JSON.parse(figure);
      const options = { format, scale, width: layout.width, height: layout.height };
      layout.paper_bgcolor = "white";
      return Plotly.toImage({ data, layout }, { ...options, imageDataOnly: true });
    };
    return { figure, png: await picture("png", 3), svg: await picture("svg", 1) };
  };

  const size = new ResizeObserver(draw);
  size.observe(graph);
  // JupyterLab does not lay out what is far off screen, so a fit that was made there is a guess.
  const arrival = new IntersectionObserver((entries) => {
    if (!isFitted || !entries.at(-1).isIntersecting || !graph._fullLayout) return;
    if (JSON.stringify(measure(graph)) !== JSON.stringify(seen)) drawn = null;
    hideCrowded(graph);
    draw();
  });
  arrival.observe(graph);
  const theme = new MutationObserver(() => setTimeout(draw, 100));
  theme.observe(document.body, { attributeFilter: ["data-jp-theme-name", "class"] });
  model.on("change:text", draw);
  model.on("change:sentence", describe);
  // The kernel's last figure may have come before the release, and so with held axes.
  document.addEventListener("mss-released", draw);
  return () => {
    gone = true;
    for (const watcher of [size, arrival, theme]) watcher.disconnect();
    model.off("change:text", draw);
    model.off("change:sentence", describe);
    document.removeEventListener("mss-released", draw);
    Plotly?.purge(graph);
  };
}

export default { initialize, render };
