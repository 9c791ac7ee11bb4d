// Plays a film from figures/playback.py. It keeps a clock, looks up what holds at that time, and
// draws it. Every state, share and probability comes from the kernel.

const SPEEDS = [0.25, 1, 5, 20, 100];
const CALM = matchMedia("(prefers-reduced-motion: reduce)");
const STAGE = `
  <div class="mss-bar">
    <button class="mss-run"></button>
    <button class="mss-step" title="Go to the next change">Step</button>
    <label>Speed <select>${SPEEDS.map((x) => `<option value="${x}">${x}×</option>`).join("")}</select></label>
    <input type="range" min="0" max="1000" aria-label="Time">
    <span class="mss-clock"></span>
  </div>
  <div class="mss-scene"></div>
  <div class="mss-charts"></div>`;

// The place of the last item that is at most `value`, or -1.
function place(sorted, value) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function written(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = !rounded || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6);
  return isPlain ? String(rounded) : rounded.toExponential();
}

const when = (now, film) => `t = ${written(now)} ${film.timeUnit}`.trim();

function ticks(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * ([1, 2, 5].find((x) => x * power * most >= (high - low) * 0.999) ?? 10);
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

function add(parent, tag, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// A cleared canvas that is measured in CSS pixels, with the theme's ink and type.
function sheet(canvas) {
  const [width, height, look] = [canvas.clientWidth, canvas.clientHeight, getComputedStyle(canvas)];
  const [pen, em] = [canvas.getContext("2d"), parseFloat(look.fontSize)];
  const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `${em - 2}px ${look.fontFamily}`;
  pen.fillStyle = look.color;
  return { pen, width, height, em, ink: look.color };
}

function stroke(pen, points, colour, width = 1, dash = []) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  pen.setLineDash(dash);
  pen.stroke();
}

function hatch(pen, colour) {
  const tile = new OffscreenCanvas(6, 6);
  for (const x of [0, 6, 12]) stroke(tile.getContext("2d"), [[x + 1, -1], [x - 7, 7]], colour, 2);
  return pen.createPattern(tile, "repeat");
}

const valueAt = (curve, frame) => curve.y[Math.min(frame, curve.y.length - 1)];

// Where the drawn line is at time `now`.
function reading(curve, { times }, frame, now) {
  const [here, next] = [valueAt(curve, frame), valueAt(curve, frame + 1)];
  if (curve.steps || here === next) return here;
  return here + ((next - here) * (now - times[frame])) / (times[frame + 1] - times[frame]);
}

function drawAxes({ pen, width, height, em }, chart, film, from, to) {
  const levels = ticks(chart.low, chart.high, Math.max(2, height / em / 2.6));
  const widest = Math.max(2 * em, ...levels.map((g) => pen.measureText(written(g)).width));
  const [left, right, top, bottom] = [widest + 1.7 * em, width - 1.5 * em, 0.6 * em, height - 2.2 * em];
  const x = (t) => left + ((t - from) / (to - from)) * (right - left);
  const y = (g) => bottom - 3 - ((g - chart.low) / (chart.high - chart.low)) * (bottom - 3 - top);
  Object.assign(pen, { textAlign: "right", textBaseline: "middle" });
  for (const g of levels) {
    stroke(pen, [[left, y(g)], [right, y(g)]], "#80808038");
    pen.fillText(written(g), left - 4, y(g));
  }
  pen.textAlign = "center";
  for (const t of ticks(from, to, Math.max(2, (right - left) / em / 5))) {
    stroke(pen, [[x(t), top], [x(t), bottom + 3]], "#80808038");
    pen.fillText(written(t, 7), x(t), bottom + 0.7 * em);
  }
  stroke(pen, [[left, top], [left, bottom], [right, bottom]], "#8c8c8c");
  const title = film.timeUnit ? `Time t (${film.timeUnit})` : "Time t";
  pen.fillText(title, (left + right) / 2, height - 0.55 * em);
  pen.rotate(-Math.PI / 2);
  pen.fillText(chart.title, -(top + bottom) / 2, 0.6 * em, height);
  pen.rotate(Math.PI / 2);
  pen.beginPath();
  pen.rect(left, 0, width - left, bottom);
  pen.clip();
  return { x, y, top, bottom };
}

function drawChart(canvas, chart, film, frame, now) {
  const { times, colours } = film;
  const to = Math.max(now, film.window);
  const from = chart.scrolls ? to - film.window : 0;
  const paper = sheet(canvas);
  const { pen, ink } = paper;
  const { x, y, top, bottom } = drawAxes(paper, chart, film, from, to);
  const first = Math.max(0, place(times, from));
  const start = (i) => x(Math.max(times[i], from));
  const end = (i) => x(i < frame ? times[i + 1] : now);
  if (chart.short) {
    const [spells, gaps] = [new Path2D(), new Path2D()];
    for (let i = first; i <= frame; i++) {
      if (!chart.short[i]) continue;
      const [output, demand] = chart.curves.map((curve) => y(valueAt(curve, i)));
      const width = Math.max(end(i) - start(i), 2); // The briefest shortfall still shows.
      spells.rect(start(i), top, width, bottom - top);
      gaps.rect(start(i), demand, width, output - demand);
    }
    pen.save();
    pen.fillStyle = colours.wash;
    pen.fill(spells);
    pen.fillStyle = hatch(pen, colours.short);
    pen.fill(gaps);
    pen.restore();
  }
  for (const curve of chart.curves) {
    const [isInk, until] = [curve.colour === colours.ink, curve.dash.length ? to : now];
    const [points, last] = [[], place(times, until)];
    for (let i = first; i <= last; i++) {
      const [before, value] = [valueAt(curve, Math.max(i - 1, first)), valueAt(curve, i)];
      // A point in the same pixel as the last, or on the same step, would not show.
      const isNear = ([across, up]) => start(i) - across < 1 && Math.abs(y(value) - up) < 1;
      if (i > first && (curve.steps ? before === value : isNear(points.at(-1)))) continue;
      if (curve.steps) points.push([start(i), y(before)]);
      points.push([start(i), y(value)]);
    }
    const [across, up] = [x(until), y(reading(curve, film, last, until))];
    stroke(pen, [...points, [across, up]], isInk ? ink : curve.colour, isInk ? 1.5 : 2.2, curve.dash);
    if (!curve.dash.length) stroke(pen, [[across - 3, up], [across + 3, up]], curve.colour, 6);
  }
  for (const t of film.breaks ?? []) if (t <= now) pen.fillText("▼", x(t), top);
}

function drawPlants(canvas, { plants, colours }, frame) {
  const { pen, width, height } = sheet(canvas);
  const columns = { 1: 1, 10: 5, 100: 10 }[plants.size] ?? 40;
  const rows = Math.ceil(plants.size / columns);
  const pitch = Math.floor(Math.min(width / columns, height / rows, 120));
  const [side, bits] = [pitch - Math.ceil(pitch / 10), atob(plants.bits[frame])];
  const [up, short] = [new Path2D(), new Path2D()];
  pen.translate(Math.round((width - columns * pitch) / 2), Math.round((height - rows * pitch) / 2));
  for (let i = 0; i < plants.size; i++) {
    const [x, y] = [(i % columns) * pitch, Math.floor(i / columns) * pitch];
    if ((bits.charCodeAt(i >> 3) >> (i & 7)) & 1) up.rect(x, y, side, side);
    else {
      for (const [from, to] of [[x + 1, x + side - 1], [x + side - 1, x + 1]]) {
        short.moveTo(from, y + 1);
        short.lineTo(to, y + side - 1);
      }
    }
  }
  Object.assign(pen, { fillStyle: colours.up, strokeStyle: colours.short });
  pen.lineWidth = Math.max(1.5, side / 9);
  pen.fill(up);
  pen.stroke(short);
}

// Each of these fills an element for a film, and returns the function that draws a moment in it.

function chartView(parent, chart, film) {
  const box = add(parent, "div", "mss-chart");
  const [key, canvas] = [add(box, "div", "mss-key"), add(box, "canvas")];
  canvas.role = "img";
  key.ariaHidden = "true"; // The canvas's name says the same.
  const values = chart.curves.map(({ name, colour, dash }) => {
    const item = add(key, "span");
    const paint = colour === film.colours.ink ? "currentColor" : colour;
    item.innerHTML = `<svg viewBox="0 0 24 10"><path d="M0 5H24" stroke="${paint}"
      stroke-width="3" stroke-dasharray="${dash.join(" ")}"/></svg>`;
    item.append(`${name} `);
    return add(item, "b");
  });
  const verdict = add(key, "b");
  return (frame, now) => {
    chart.curves.forEach((curve, i) => {
      const value = reading(curve, film, frame, now);
      say(values[i], chart.short ? written(value) : value.toFixed(chart.low < 0.9 ? 3 : 4));
    });
    if (chart.short) say(verdict, chart.short[frame] ? "✕ short" : "✓ met");
    const readings = [...key.children].map((item) => item.textContent.trim()).filter(Boolean);
    canvas.ariaLabel = `${chart.title} over time. At ${when(now, film)}: ${readings.join(", ")}.`;
    if (canvas.clientHeight) drawChart(canvas, chart, film, frame, now);
  };
}

function plantsView(scene, film) {
  scene.replaceChildren();
  const [canvas, caption] = [add(scene, "canvas"), add(scene, "b", "mss-caption")];
  canvas.role = "img";
  return (frame) => {
    canvas.ariaLabel = `A square for each plant: ${film.plants.captions[frame]}.`;
    say(caption, film.plants.captions[frame]);
    drawPlants(canvas, film, frame);
  };
}

function diagramView(scene, film) {
  if (!scene.firstChild) { // The picture stays from film to film, and the keyboard's focus with it.
    add(scene, "div", "mss-diagram").innerHTML = film.picture;
    add(scene, "b", "mss-caption").textContent = "Click a unit to break it";
    add(scene, "div", "mss-caption mss-news");
    const picture = scene.querySelector("svg");
    const { width, height } = picture.viewBox.baseVal;
    picture.setAttribute("role", "group");
    picture.style.maxWidth = `${width / 8}em`;
    // It scrolls sooner than make a unit too small for a finger.
    const units = [...picture.querySelectorAll("[data-unit] .mss-rim rect")];
    const side = Math.min(height, ...units.flatMap((rim) => [rim.width, rim.height].map((x) => x.baseVal.value)));
    picture.style.minWidth = `calc(var(--target) * ${width / side})`;
    picture.style.minHeight = `calc(var(--target) * ${height / side})`;
    scene.parentNode.classList.toggle("mss-wide", width > 480 && width > 3.5 * height);
  }
  const boxes = [...scene.querySelectorAll("[data-unit]")];
  for (const box of boxes) {
    const { isSwitch } = film.units[box.dataset.unit]; // It fails only when it is called.
    Object.assign(box, isSwitch ? { role: "img" } : { role: "button", tabIndex: 0 });
  }
  return (frame) => {
    let [latest, news] = [0, ""];
    for (const box of boxes) {
      const { name, faces, states, from, pauses, isSwitch } = film.units[box.dataset.unit];
      const change = place(from, frame);
      const [state, face] = [states[change], faces[states[change]]];
      const pause = pauses.find((one) => one.holds[place(one.from, frame)]);
      const [look, text] = pause ? [pause.look, pause.text] : face;
      // A click may come at the time of another change, and is then the news.
      const fell = state <= states[change - 1];
      if (change && !isSwitch && (from[change] > latest || (from[change] === latest && fell))) {
        const verb = fell ? "fell" : "was repaired";
        [latest, news] = [from[change], `Last change: ${name} ${verb} to level ${face[1].split(" ")[1]}`];
      }
      if (box.dataset.state === String(state) && box.dataset.look === look) continue;
      Object.assign(box.dataset, { state, look });
      const status = `${look}, in state ${state}${state ? ": break it" : ""}`;
      box.ariaLabel = `${name}, ${isSwitch ? text.split(" ")[1] : status}`;
      say(box.querySelector("text:last-of-type"), text);
    }
    say(scene.lastChild, news);
  };
}

function render(model, el, clock) {
  el.style.containerType = "inline-size";
  const stage = add(el, "div", "mss-stage");
  stage.innerHTML = STAGE;
  stage.dataset.lmSuppressShortcuts = "true";
  const [run, step, speed, scrubber, time, scene, charts] = [
    ".mss-run", ".mss-step", "select", "input", ".mss-clock", ".mss-scene", ".mss-charts",
  ].map((selector) => stage.querySelector(selector));
  let film, views, timer, before, shownAt, isPlaying = false, breaking = null;
  const end = () => film.times.at(-1);

  function draw() {
    if (!film) return;
    const frame = place(film.times, clock.now);
    for (const view of views) view(frame, clock.now);
    say(run, isPlaying ? "❚❚ Pause" : clock.now < end() ? "▶ Play" : "▶ Replay");
    say(time, when(clock.now, film));
    scrubber.value = 1000 * Math.sqrt(clock.now / end()); // Finest where a history starts.
    scrubber.ariaValueText = time.textContent;
    stage.classList.toggle("mss-playing", isPlaying);
  }

  function tick(moment) {
    const seconds = Math.min((moment - (before ?? moment)) / 1000, 0.1);
    before = moment;
    // The clock waits for a broken unit's new future, or the past would change on screen.
    if (!breaking) clock.now = Math.min(clock.now + seconds * film.pace * clock.speed, end());
    isPlaying = clock.now < end();
    if (isPlaying) timer = requestAnimationFrame(tick);
    // For a reader who asks for less motion, the film is a still picture each second.
    if (isPlaying && CALM.matches && moment - shownAt < 1000) return;
    shownAt = moment;
    draw();
  }

  function go(playing, now = clock.now) {
    cancelAnimationFrame(timer);
    [isPlaying, clock.now, before] = [playing, now, null];
    if (playing) timer = requestAnimationFrame(tick);
    draw();
  }

  function release() {
    breaking?.removeAttribute("aria-busy");
    breaking = null;
  }

  function load() {
    if (!model.get("text")) return;
    const held = el.closest(".mss-dragging") ? film?.charts : null; // Axes wait for the release.
    film = JSON.parse(model.get("text"));
    held?.forEach(({ low, high }, i) => Object.assign(film.charts[i], { low, high }));
    charts.replaceChildren();
    views = film.charts.map((chart) => chartView(charts, chart, film));
    views.unshift((film.plants ? plantsView : diagramView)(scene, film));
    if (clock.take === film.take) return draw();
    clock.take = film.take;
    go(false, film.opening);
  }

  function breakUnit(event) {
    const box = event.target.closest("[data-unit]");
    if (!box || (event.key && event.key !== "Enter" && event.key !== " ")) return;
    event.preventDefault();
    if (box.dataset.state === "0" || box.role === "img") return;
    release();
    breaking = box;
    box.setAttribute("aria-busy", "true");
    model.send({ unit: Number(box.dataset.unit), t: clock.now, take: film.take });
  }

  run.onclick = () => {
    release();
    go(!isPlaying, isPlaying || clock.now < end() ? clock.now : 0);
  };
  step.onclick = () => {
    const next = film.stops[place(film.stops, place(film.times, clock.now)) + 1];
    go(false, clock.now < end() ? film.times[next] ?? end() : 0);
  };
  scrubber.oninput = () => go(false, end() * (scrubber.value / 1000) ** 2);
  speed.value = clock.speed;
  speed.onchange = () => (clock.speed = Number(speed.value));
  scene.onclick = scene.onkeydown = breakUnit;

  const pause = () => isPlaying && go(false);
  const watchers = [
    new ResizeObserver(draw),
    new IntersectionObserver((entries) => entries.at(-1).isIntersecting || pause()),
  ];
  for (const watcher of watchers) watcher.observe(stage);
  const theme = new MutationObserver(() => setTimeout(draw, 100));
  theme.observe(document.body, { attributeFilter: ["data-jp-theme-name", "class"] });
  document.addEventListener("visibilitychange", pause);
  document.addEventListener("mss-released", load);
  model.on("change:text", load);
  model.on("msg:custom", release);
  load();
  return () => {
    cancelAnimationFrame(timer);
    for (const watcher of [...watchers, theme]) watcher.disconnect();
    document.removeEventListener("visibilitychange", pause);
    document.removeEventListener("mss-released", load);
    model.off("change:text", load);
    model.off("msg:custom", release);
  };
}

export default () => {
  const clock = { now: 0, speed: 1, take: null }; // It outlasts a visit to the other tab.
  return { initialize: keepListening, render: ({ model, el }) => render(model, el, clock) };
};
