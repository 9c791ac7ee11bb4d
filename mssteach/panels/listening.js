// anywidget gives a widget's script two seconds to load. On a page too busy for that, it still
// draws the widget, but drops every later message from the kernel, so the picture would freeze.
// Then this hands the messages to the base class, and asks for the state that was missed.
function keepListening({ model }) {
  const widget = model.set({}); // The model behind anywidget's stand-in.
  widget?._handle_comm_msg?.({ content: { data: {} } })?.catch(() => {
    const base = Object.getPrototypeOf(Object.getPrototypeOf(widget));
    widget.comm.on_msg(base._handle_comm_msg.bind(widget));
    widget.comm.send({ method: "request_state" }, widget.callbacks());
  });
}

