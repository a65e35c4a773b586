// Connects the viewer to the extension.

const editor = acquireVsCodeApi();
const viewer = document.getElementById("viewer") ?? document.body;

/** @type {Host} */
const editorHost = {
  reveal: (line) => editor.postMessage({ type: "reveal", line }),
  request: (changes) => editor.postMessage({ type: "request", ...changes }),
  fold: (tree, node, isFolded) => editor.postMessage({ type: "fold", tree, node, isFolded }),
  exportTree: (index, format) => editor.postMessage({ type: "export", index, format }),
};

window.addEventListener("message", ({ data }) => {
  if (data.trace) {
    const onStep = (/** @type {number} */ at) =>
      editor.postMessage({ type: "step", index: data.trace.offset + at });
    showStepper(viewer, data.trace, editorHost, { ...data.options, onStep });
  } else if (data.parse) {
    showTrees(viewer, data.parse, data.options, editorHost);
  } else if (data.error) {
    viewer.replaceChildren(html("p", { class: "bad" }, data.error));
  }
});

editor.postMessage({ type: "ready" });
