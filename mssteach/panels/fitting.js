// Figures are laid out for about 40 em. On less, `fit` wraps their words and spaces their parts
// by what the words need. What only a drawing can tell, `measure` reads from the last one.

const ROOMY = 39; // Ems.
const MODE_BAR = { width: 76, height: 24 };
const ruler = document.createElement("canvas").getContext("2d");
const axesOf = (layout, side = "[xy]") =>
  Object.keys(layout).filter((key) => new RegExp(`^${side}axis\\d*$`).test(key));
const lineCount = (text) => (text ? String(text).split("<br>").length : 0);
const widthOf = (line) => 1.04 * ruler.measureText(line.replace(/<[^>]*>|&\w+(?=;)/g, "")).width;
const idOf = (key) => key.replace("axis", "");
const domainOf = (axis) => axis?.domain ?? [0, 1];

// Lines break after a colon if that is enough, and never beside an equals sign.
function wrap(text, room) {
  if (typeof text !== "string") return text;
  const fits = (line) => widthOf(line) <= room;
  const fill = (words) =>
    words.reduce((lines, word) => {
      const longer = `${lines.at(-1)} ${word}`;
      return lines.length && fits(longer) ? lines.with(-1, longer) : [...lines, word];
    }, []);
  return text
    .split("<br>")
    .flatMap((line) => fill(line.split(/(?<=:) (?![^<]*>)/)))
    .flatMap((line) => (fits(line) ? line : fill(line.split(/(?<!=|\(\w,) (?!=|[^<]*>)/))))
    .join("<br>");
}

function measure(graph) {
  const box = (selector) => graph.querySelector(selector)?.getBBox() ?? { width: 0, height: 0 };
  const { l, w, h } = graph._fullLayout._size;
  const legend = box(".legend .bg");
  const ticks = axesOf(graph._fullLayout, "y").map((key) => {
    const labels = [...graph.querySelectorAll(`.${idOf(key)}tick text`)];
    return [key, Math.ceil(Math.max(0, ...labels.map((label) => label.getBBox().width)))];
  });
  const size = [legend.width, legend.height].map(Math.ceil);
  const named = axesOf(graph._fullLayout, "x").filter((key) => /category/.test(graph._fullLayout[key].type));
  // How far the labels of bars and points reach past the plot's right side.
  const edge = graph.getBoundingClientRect().left + l + w;
  const labels = [...graph.querySelectorAll(".textpoint text, .bartext, .annotation-text")].map((x) => x.getBoundingClientRect());
  const spill = Math.ceil(Math.max(0, ...labels.filter((x) => x.width && x.left < edge + 20).map((x) => x.right - edge)));
  return { across: w, down: h, legend: size, ticks: Object.fromEntries(ticks), named, spill };
}

// Gives the columns, or the rows, of a grid the gaps that `gapBefore(axis's key)` asks for.
function space(layout, keys, length, gapBefore) {
  const bands = [...new Set(keys.map((key) => String(domainOf(layout[key]))))]
    .map((text) => text.split(",").map(Number))
    .sort(([a], [b]) => a - b);
  if (bands.length < 2 || bands.some(([start], i) => i && start < bands[i - 1][1])) return;
  const members = bands.map((band) => keys.filter((key) => String(domainOf(layout[key])) === String(band)));
  const gaps = members.map((group, i) => i && Math.min(Math.max(...group.map(gapBefore)) / length, 0.5 / (bands.length - 1)));
  const sum = (numbers) => numbers.reduce((a, b) => a + b);
  const scale = (1 - sum(gaps)) / sum(bands.map(([start, end]) => end - start));
  let at = 0;
  bands.forEach(([start, end], i) => {
    const domain = [at + gaps[i], (at += gaps[i] + (end - start) * scale)];
    for (const key of members[i]) layout[key].domain = domain.map((x) => Math.min(x, 1));
  });
}

function thinTicks(axis, length, em, isNamed) {
  axis.ticklabelstandoff ??= 3; // Clear of the y axis's lowest label.
  if (axis.ticktext) {
    // Labels that do not fit side by side are turned, and then only one line of each has room.
    const lines = axis.ticktext.flatMap((text) => String(text).split("<br>"));
    if (Math.max(...lines.map(widthOf)) * axis.ticktext.length < length) return;
    axis.ticktext = axis.ticktext.map((text) => String(text).replaceAll("<br>", " "));
    delete axis.tickangle;
  } else if (isNamed) return;
  else if (typeof axis.dtick === "number" && axis.range) {
    axis.dtick *= Math.ceil((Math.abs(axis.range[1] - axis.range[0]) / axis.dtick) * ((1.8 * em) / length));
  } else axis.nticks = Math.min(axis.nticks ?? 9, Math.max(3, Math.floor(length / 4 / em)));
}

function fit({ data, layout }, seen) {
  const { width, height, font } = layout;
  const [xs, ys] = [axesOf(layout, "x"), axesOf(layout, "y")];
  const { across = width - 60, down = height - 80, legend = [0, 0], ticks = {}, named = xs, spill = 0 } = seen;
  const line = Math.ceil(1.3 * font.size);
  const partner = (key) => layout[key].anchor?.replace(/^[xy]/, "$&axis") ?? (key[0] === "x" ? "yaxis" : "xaxis");
  const joined = (key) => (key[0] === "x" ? ys : xs).filter((other) => partner(other) === key || partner(key) === other);
  const span = (key) => (domainOf(layout[key])[1] - domainOf(layout[key])[0]) * (key[0] === "x" ? across : down);
  const count = (keys) => new Set(keys.map((key) => domainOf(layout[key])[0])).size || 1;
  const [columns, rows] = [count(xs), count(ys)];
  const titleLines = (key) => lineCount(layout[key].title?.text);
  ruler.font = `${font.size}px ${font.family}`;

  // A row says once what its plots share.
  const titles = new Set();
  for (const key of ys) {
    const title = `${domainOf(layout[key])} ${layout[key].title?.text}`;
    if (titles.has(title)) delete layout[key].title;
    titles.add(title);
  }
  for (const key of [...xs, ...ys]) {
    const [axis, isAcross] = [layout[key], key[0] === "x"];
    const room = span(key) + (isAcross ? (columns > 1 ? 0 : 20) : rows > 1 ? line : 40);
    if (axis.title) axis.title.text = wrap(axis.title.text, room);
    axis.automargin = true;
    if (isAcross) thinTicks(axis, span(key), font.size, named.includes(key));
    else if (axis.ticktext) axis.ticktext = axis.ticktext.map((text) => wrap(text, 0.36 * width));
  }
  for (const trace of data) {
    if (trace.name) trace.name = wrap(trace.name, across - 50);
    if (!Array.isArray(trace.text)) continue;
    if (trace.orientation === "h") trace.text = trace.text.map((text) => wrap(text, across / 3));
    const isCrowded = trace.text.reduce((sum, text) => sum + widthOf(String(text)), 0) > 0.6 * across;
    if (isCrowded && trace.textposition === "top right") {
      trace.textposition = trace.text.map((_, i) => (i % 2 ? "bottom left" : "top right"));
    }
    if (trace.orientation === "h" || trace.mode?.includes("text")) trace.cliponaxis = false;
  }
  for (const note of layout.annotations ?? []) {
    const startsAtPoint = note.xanchor === "left" && !/paper|domain/.test(note.xref);
    note.text = wrap(note.text, columns > 1 ? width / columns - 10 : (startsAtPoint ? 0.55 : 0.85) * across);
  }

  // The lines of text that stand on a y axis's upper end.
  const above = (key) => {
    const isOn = ({ yref }) => yref === `${idOf(key)} domain` || (yref === "paper" && domainOf(layout[key])[1] === 1);
    const notes = (layout.annotations ?? []).filter((note) => isOn(note) && note.y >= 1 && note.yanchor !== "top");
    const labels = (layout.shapes ?? []).filter((shape) => isOn(shape) && shape.y1 === 1).map((shape) => shape.label);
    return line * Math.max(0, ...[...notes, ...labels].map((note) => lineCount(note?.text)));
  };
  const below = (key) => line * Math.max(0, ...joined(key).map((x) => titleLines(x) + (layout[x].showticklabels !== false)));
  const beside = (y) => (partner(y) === "xaxis" ? 0 : (ticks[y] ?? 2 * line) + line * titleLines(y));
  space(layout, xs, across, (key) => 12 + Math.max(0, ...joined(key).map(beside)));
  space(layout, ys, down, (key) => {
    const lower = ys.filter((other) => domainOf(layout[other])[0] < domainOf(layout[key])[0]);
    return 12 + below(key) + Math.max(0, ...lower.map(above));
  });

  // From the top: the title, the legend and the notes, with the mode bar in the first one's corner.
  let top = 0;
  if (layout.title?.text) {
    const size = font.size + 2;
    ruler.font = `${size}px ${font.family}`;
    const text = wrap(layout.title.text, width - MODE_BAR.width - 8);
    const place = { x: 0, xref: "container", xanchor: "left", y: 1 - (size + 2) / height, yref: "container", yanchor: "auto" };
    layout.title = { ...layout.title, ...place, text, font: { ...layout.title.font, size }, automargin: false, pad: { t: 0 } };
    top = Math.max(MODE_BAR.height, Math.ceil(1.3 * size * lineCount(text)) + 4);
  } else if (legend[0] > width - MODE_BAR.width) top = MODE_BAR.height;
  const place = { x: 0, xref: "container", xanchor: "left", y: 1 - top / height, yref: "container", yanchor: "top" };
  layout.legend = { ...layout.legend, ...place, orientation: "h", tracegroupgap: 0, maxheight: 0.45 };
  const highest = ys.filter((key) => domainOf(layout[key])[1] > 0.99);
  const t = Math.max(top + legend[1], MODE_BAR.height) + Math.max(0, ...highest.map(above)) + 4;
  layout.margin = { l: 4, r: Math.max(12, Math.min(spill + 2, width / 4)), b: 4, t, autoexpand: true };
}

// Where bars or points are too close for all their labels, a tap still gives each value.
function hideCrowded(graph) {
  const kept = [];
  for (const label of graph.querySelectorAll(".textpoint text, .bartext-outside")) {
    const a = label.getBoundingClientRect();
    const [across, down] = a.height > a.width ? [3, 0] : [0, 3]; // The space around a line of text.
    const meets = (b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > across &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > down;
    if (!label.classList.toggle("mss-crowded", kept.some(meets))) kept.push(a);
  }
}
