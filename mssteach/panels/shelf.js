// A version's name, and a numbered box for each unit that can be bought. A click on a box buys
// that many, and a click on the last one bought gives it back.

function add(tag, parent, textContent) {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent }));
}

function render({ model, el }) {
  el.classList.add("mss-shelf");
  const name = model.get("description");
  const label = add("div", el, name);
  add("small", label, model.get("note"));
  label.title = `${name}: ${model.get("note")}`;
  const boxes = Array.from({ length: model.get("most") }, (_, place) => {
    const box = add("button", el, place + 1);
    box.setAttribute("aria-label", `${place + 1} × ${name}`);
    box.onclick = () => {
      model.set("value", model.get("value") === place + 1 ? place : place + 1);
      model.save_changes();
    };
    return box;
  });
  const draw = () =>
    boxes.forEach((box, place) => box.setAttribute("aria-pressed", place < model.get("value")));
  model.on("change:value", draw);
  draw();
  return () => model.off("change:value", draw);
}

export default { initialize: keepListening, render };
