// A JupyterLab extension, small enough to need no bundler: a Run all button, and plain warnings.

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

  new BroadcastChannel("mssteach").onmessage = ({ data }) =>
    warn(`Python could not start. Check the connection, and reload the page. ${data}`);
  if (!navigator.serviceWorker) {
    warn("Files that code writes will not be kept. Use an https address, and no private window.");
  }
}

const exported = { __esModule: true, default: { id: "mssteach:plugin", autoStart: true, activate } };
(window._JUPYTERLAB ??= {}).mssteach = { init() {}, get: async () => () => exported };
