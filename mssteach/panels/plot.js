// Draws a plotly figure that arrives as JSON text. plotly.js itself comes from the kernel:
// the first view on a page asks for it, and the others share it.

const INK = '"#222222"';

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
  let Plotly, drawing, wanted, gone, drawn, ink, ranges = {};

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

  async function paint() {
    const look = getComputedStyle(graph);
    const dragging = Boolean(el.closest(".mss-dragging"));
    const [width, height] = [graph.clientWidth, graph.clientHeight];
    ink = look.color;
    const text = model.get("text").replaceAll(INK, JSON.stringify(ink));
    const { data, layout } = JSON.parse(text);
    const axes = Object.keys(layout).filter((key) => /^[xy]axis\d*$/.test(key));
    if (dragging) for (const key of axes) if (ranges[key]) layout[key].range = [...ranges[key]];
    // Or an axis that a drag has held would keep no range at all.
    for (const key of axes) if (!layout[key].range) layout[key].autorange ??= true;
    const given = Object.fromEntries(axes.map((key) => [key, layout[key].range?.slice()]));
    const wish = [text, width, height, look.fontSize, JSON.stringify(given)].join();
    if (wish === drawn) return;
    layout.font = { family: look.fontFamily, size: parseFloat(look.fontSize) - 1, ...layout.font };
    for (const key of axes) {
      const title = layout[key].title;
      if (title) title.font = { size: layout.font.size, ...title.font };
    }
    const growth = parseFloat(look.fontSize) / 14;  // Margins are written for 14 px type.
    for (const side of "lrtb") if (layout.margin?.[side]) layout.margin[side] *= growth;
    layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8c8c8c", activecolor: look.color };
    layout.uirevision ??= "keep";
    const config = { displaylogo: false, modeBarButtons: [["zoom2d", "resetScale2d", "toImage"]] };
    await Plotly.react(graph, data, { ...layout, width, height }, config);
    for (const key of axes) given[key] ??= graph._fullLayout[key]?.range?.slice();
    [ranges, drawn] = [given, wish];
    delete graph.dataset.pending;
    graph.dispatchEvent(new Event("mss-drawn", { bubbles: true }));
  }

  // What is on screen, zoom included, but dark on white whatever the theme. For saving.js.
  graph.mssPictures = async () => {
    const shown = JSON.stringify({ data: graph.data, layout: graph.layout });
    const figure = shown.replaceAll(JSON.stringify(ink), INK);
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
  const theme = new MutationObserver(() => setTimeout(draw, 100));
  theme.observe(document.body, { attributeFilter: ["data-jp-theme-name", "class"] });
  model.on("change:text", draw);
  // The kernel's last figure may have come before the release, and so with held axes.
  document.addEventListener("mss-released", draw);
  return () => {
    gone = true;
    size.disconnect();
    theme.disconnect();
    model.off("change:text", draw);
    document.removeEventListener("mss-released", draw);
    Plotly?.purge(graph);
  };
}

export default { initialize, render };
