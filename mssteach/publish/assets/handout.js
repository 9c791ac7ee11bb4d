// Looks up the numbers for the two sliders' stops, and draws them. It computes nothing.
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const steady = data.times.length; // The last stop, which has no place on a time axis.
  const config = { responsive: true, displayModeBar: false };
  const short = (value, digits = 6) => String(Number(value.toPrecision(digits)));

  function traces(w, t) {
    const { A, D, E, bars, demands, levels, times } = data;
    const overTime = (values) => ({ x: times, y: values.slice(0, steady) });
    const now = (...y) => (t < steady ? { x: y.map(() => times[t]), y } : { x: [], y: [] });
    const part = (...span) => ({ x: levels.slice(...span), y: bars[t].slice(...span) });
    return {
      levels: [part(0, data.firstMeeting[w]), part(data.firstMeeting[w])],
      "by-demand": [{ x: demands, y: A.map((row) => row[t]) }, { x: [demands[w]], y: [A[w][t]] }],
      "by-time": [overTime(A[w]), now(A[w][t])],
      output: [overTime(E), overTime(D[w]), now(E[t], D[w][t])],
    };
  }

  function readout(w, t) {
    const items = [
      ["A(t, w)", short(data.A[w][t], data.U[w][t] < 1e-4 ? 10 : 6)],
      ["1 − A(t, w)", short(data.U[w][t], 4)],
      ["E(t)", `${short(data.E[t])} ${data.unit}`],
      ["D(t, w)", `${short(data.D[w][t])} ${data.unit}`],
    ];
    const spans = items.map(([name, value]) => {
      const [span, bold] = [document.createElement("span"), document.createElement("b")];
      bold.textContent = value.trim();
      span.append(`${name} = `, bold);
      return span;
    });
    byId("readout").replaceChildren(...spans);
  }

  function stop(name, labels) {
    const slider = byId(name);
    if (!slider) return steady;
    byId(`${name}-value`).textContent = labels[slider.value];
    slider.setAttribute("aria-valuetext", labels[slider.value]);
    return Number(slider.value);
  }

  function draw() {
    const [w, t] = [stop("demand", data.demandLabels), stop("time", data.timeLabels)];
    const points = traces(w, t);
    readout(w, t);
    for (const [name, figure] of Object.entries(data.figures)) {
      const layout = { ...structuredClone(figure.layout), uirevision: "keep" };
      for (const shape of layout.shapes ?? []) shape.x0 = shape.x1 = data.demands[w];
      const filled = figure.data.map((trace, i) => ({ ...trace, ...points[name][i] }));
      for (const trace of filled) if (trace.line) trace.line.simplify = false;
      Plotly.react(byId(name), filled, layout, config);
    }
  }

  // However many moves arrive during one frame, only the last is drawn.
  let frame;
  document.querySelector(".sliders").addEventListener("input", () => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
  });
  draw();
})();
