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

  // Each plot in words, for a screen reader.
  function sentences(w, t) {
    const { A, D, E, bars, demands, levels, times } = data;
    const inUnit = (value, unit = data.unit) => `${short(value, 4)} ${unit}`.trim();
    const chance = (value) => short(value, value > 0.999 ? 10 : 4);
    const highest = (values) => values.reduce((best, value, i) => (value > values[best] ? i : best), 0);
    const course = (all, say) => {
      const values = all.slice(0, steady);
      const [first, last] = [values[0], values.at(-1)];
      const [high, low] = [highest(values), highest(values.map((value) => -value))];
      if (say(values[high]) === say(values[low])) return `stays at ${say(first)}`;
      const seen = 0.005 * (values[high] - values[low]);
      const turn = (name, i) => `a ${name} of ${say(values[i])} at ${data.timeLabels[i]}`.replace("at just", "just");
      const turns = [];
      if (values[high] > Math.max(first, last) + seen) turns.push(turn("peak", high));
      if (values[low] < Math.min(first, last) - seen) turns.push(turn("low", low));
      const ends = `from ${say(first)} to ${say(last)}`;
      if (turns.length) return `goes ${ends}, with ${turns.join(" and ")}`;
      const travel = values.slice(1).reduce((sum, value, i) => sum + Math.abs(value - values[i]), 0);
      if (travel > Math.abs(last - first) + 2 * seen) return `goes up and down ${ends}`;
      return `${last > first ? "rises" : "falls"} ${ends}`;
    };
    const [demand, likeliest] = [data.demandLabels[w], highest(bars[t])];
    const when = byId("time") ? ` (${data.timeLabels[t]})` : "";
    const span = `against time, up to ${inUnit(times.at(-1) ?? 0, data.timeUnit)}`;
    const what = data.isPooled ? "band of levels" : "level";
    return {
      levels:
        `Probability of each ${what}${when}. The likeliest ${data.isPooled ? "starts at" : "is"} ` +
        `${inUnit(levels[likeliest])}, with ${chance(bars[t][likeliest])}. ` +
        `Those that meet the demand of ${demand} add up to ${chance(A[w][t])}.`,
      "by-demand":
        `Availability against demand${when}. It goes from ${chance(A[0][t])} at ${inUnit(demands[0])} ` +
        `to ${chance(A.at(-1)[t])} at ${inUnit(demands.at(-1))}, and is ${chance(A[w][t])} at ${demand}.`,
      "by-time":
        `Availability for a demand of ${demand} ${span}. It ${course(A[w], chance)}. ` +
        `At the slider${when} it is ${chance(A[w][t])}.`,
      output:
        `Two levels ${span}. The expected performance ${course(E, inUnit)}. The expected deficiency ` +
        `for a demand of ${demand} ${course(D[w], inUnit)}. ` +
        `At the slider${when} they are ${inUnit(E[t])} and ${inUnit(D[w][t])}.`,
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
    const [points, words] = [traces(w, t), sentences(w, t)];
    readout(w, t);
    for (const [name, figure] of Object.entries(data.figures)) {
      const layout = { ...structuredClone(figure.layout), uirevision: "keep" };
      if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false; // A finger scrolls.
      byId(name).setAttribute("aria-label", words[name]);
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
