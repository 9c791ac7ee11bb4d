// A JupyterLab extension, small enough to need no bundler: a Run all button, and plain messages.

const WIDGET = "application/vnd.jupyter.widget-view+json";
const ASLEEP = { "text/plain": "Press Run all to bring this panel back." };

// No Python outlives its page, so a panel that was saved would say "Loading widget" for ever.
function markOldPanels({ model }) {
  for (const { outputs } of model.cells ?? []) {
    const saved = outputs?.toJSON() ?? [];
    if (!saved.some((one) => one.data?.[WIDGET])) continue;
    outputs.fromJSON(saved.map((one) => (one.data?.[WIDGET] ? { ...one, data: ASLEEP } : one)));
  }
}

function activate({ commands, shell, restored }) {
  const warn = (message) =>
    restored.then(() =>
      commands.execute("apputils:notify", { message, type: "error", options: { autoClose: false } }),
    );

  // The menu's own command would leave the reader at the foot of the lesson.
  commands.addCommand("mssteach:run-all", {
    label: "Run all",
    caption: "Run every cell",
    className: "mss-run-all",
    describedBy: { args: {} },
    execute() {
      const notebook = shell.currentWidget.content;
      const place = notebook.activeCellIndex;
      const running = commands.execute("notebook:run-all-cells");
      notebook.activeCellIndex = place;
      notebook.scrollToItem(place).catch(() => {});
      return running;
    },
  });
  document.head.appendChild(document.createElement("style")).textContent = `
    .jp-Toolbar .mss-run-all { background: #145fb8; border-radius: 4px; padding: 0 8px !important; }
    .jp-Toolbar .mss-run-all .jp-ToolbarButtonComponent-label { color: #fff; font-weight: bold; }`;

  const opened = new Set();
  shell.currentChanged.connect(() => {
    const context = shell.currentWidget?.context;
    if (!context || opened.has(context.path)) return;
    opened.add(context.path);
    context.ready.then(() => markOldPanels(context));
  });

  new BroadcastChannel("mssteach").onmessage = ({ data }) =>
    warn(`Python could not start. Check the connection, and reload the page. ${data}`);
  if (!navigator.serviceWorker) {
    warn("Files that code writes will not be kept. Use an https address, and no private window.");
  }
}

const exported = { __esModule: true, default: { id: "mssteach:plugin", autoStart: true, activate } };
(window._JUPYTERLAB ??= {}).mssteach = { init() {}, get: async () => () => exported };
