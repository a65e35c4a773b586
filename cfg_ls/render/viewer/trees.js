// Trees. The server lays them out; this draws them and makes them respond.

/**
 * @typedef {{caption: string, meaning: string | null, svg: string | null}} Figure
 * @typedef {object} Parse
 * @property {string} sentence
 * @property {string} summary
 * @property {string} message
 * @property {number | string} parses
 * @property {number} offset
 * @property {boolean} hasFeatures
 * @property {Figure[]} pictures
 * @property {string[]} choiceText
 */

const LEVEL_HEIGHT = 42;
const MARGIN = 14;

/**
 * The partial trees of a parser's step.
 * @type {(nodes: FlatNode[], host: Host) => HTMLElement}
 */
function drawTrees(nodes, host) {
  /** @type {number[]} */
  const tops = [];
  let width = 0;
  const parts = nodes.flatMap(([text, parent, style, line, centre], index) => {
    const [x, y] = [
      centre + MARGIN,
      (tops[index] = (tops[parent] ?? 18 - LEVEL_HEIGHT) + LEVEL_HEIGHT),
    ];
    width = Math.max(width, x + textWidth(text, 14) / 2 + MARGIN);
    const label = svg("g", { class: `node ${style}` }, svg("text", { x, y }, text));
    const children = nodes.filter((node) => node[1] === index);
    const rhs = children.map(([name, , kind]) => (kind.includes("word") ? `'${name}'` : name));
    if (children.length) linkToRule(label, host, line, `${text} -> ${rhs.join(" ")}`);
    const d = children.map(
      (child) => `M${x} ${y + 6}L${child[4] + MARGIN} ${y + LEVEL_HEIGHT - 15}`,
    );
    return [svg("path", { class: "branch", d: d.join("") }), label];
  });
  return html("div", { class: "zoomed" }, picture(width, Math.max(...tops) + 10, ...parts));
}

/**
 * One of the server's pictures. It is parsed as SVG, and the page's policy runs no script in it.
 * @type {(markup: string, index: number, host: Host) => HTMLElement}
 */
function adoptTree(markup, index, host) {
  const drawing = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
  const nodes = /** @type {SVGElement[]} */ ([...drawing.querySelectorAll("[data-node]")]);
  for (const node of nodes) {
    const isFolded = node.dataset.folded === "true";
    const toggle = () => host.fold?.(index, Number(node.dataset.node), !isFolded);
    const reveal = () =>
      node.dataset.line && host.reveal(Number(node.dataset.line), node.dataset.rule ?? "");
    filled(node, { tabindex: 0, role: "link", "aria-expanded": String(!isFolded) }, []);
    node.addEventListener("click", (event) => (isFolded || event.shiftKey ? toggle() : reveal()));
    node.addEventListener("keydown", (event) => {
      if (event.key === "Enter") reveal();
      if (event.key !== " ") return;
      event.preventDefault();
      toggle();
    });
  }
  return html("div", { class: "zoomed" }, drawing);
}

/** @type {(root: HTMLElement, parse: Parse, options: {pageSize: number, features: string}, host: Host) => void} */
function showTrees(root, parse, { pageSize, features }, host) {
  const gallery = html("div", { class: "gallery stage" });
  parse.pictures.forEach(({ caption, meaning, svg: markup }, place) => {
    const index = parse.offset + place;
    const formats = parse.parses ? ["copy", "png", "svg", "qtree", "forest", "brackets"] : [];
    const exports = formats.map((format) =>
      button(format, format === "copy" ? "Copy as a picture" : `Export as ${format}`, () =>
        host.exportTree?.(index, format),
      ),
    );
    const heading = html(
      "figcaption",
      {},
      caption.replace(/ of [^·]*/, " "),
      html("span", { class: "group" }, ...exports),
    );
    const drawing = markup ? adoptTree(markup, index, host) : "Too large to draw.";
    gallery.append(html("figure", {}, heading, html("code", {}, meaning ?? ""), drawing));
  });
  const earlier = button("‹", "Earlier trees", () =>
    host.request?.({ offset: Math.max(0, parse.offset - pageSize) }),
  );
  const later = button("›", "Later trees", () =>
    host.request?.({ offset: parse.offset + pageSize }),
  );
  earlier.disabled = parse.offset === 0;
  later.disabled = typeof parse.parses === "number" && parse.offset + pageSize >= parse.parses;
  const matrices = checkbox("Matrices", features === "full", (isOn) =>
    host.request?.({ features: isOn ? "full" : "short" }),
  );
  root.replaceChildren(
    html("h1", {}, parse.sentence),
    parse.parses ? "" : html("p", { class: "bad" }, parse.message),
    html(
      "div",
      { class: "controls" },
      html("span", { class: "group" }, earlier, later),
      zoomControls(gallery),
      parse.hasFeatures ? matrices : "",
      html("span", { class: "good" }, parse.parses ? parse.summary : ""),
    ),
    gallery,
    html("pre", {}, parse.choiceText.join("\n")),
    html(
      "p",
      { class: "muted" },
      "Click a category for its rule, and a triangle to unfold it. Shift+click or Space folds.",
    ),
  );
}
