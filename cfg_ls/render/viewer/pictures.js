// The state of each kind of parser after one of its steps.

/**
 * @typedef {object} Step
 * @property {string} rule
 * @property {string} text
 * @property {string | null} production
 * @property {number | null} line
 * @property {number[]} sources
 * @property {string | null} note
 * @property {number} [start]
 * @property {number} [end]
 * @property {boolean} [complete]
 * @property {boolean} [failed]
 * @property {string} [symbol]
 * @property {boolean} [helper]
 * @property {number} [position]
 * @property {string[]} [goals]
 * @property {FlatNode[]} [nodes]
 *
 * @typedef {object} Trace
 * @property {string} parser
 * @property {string} view
 * @property {boolean | null} failures Null without features.
 * @property {string[]} tokens
 * @property {Step[]} steps
 * @property {number} offset
 * @property {boolean} hasMore
 * @property {number | null} totalSteps
 * @property {string} message
 * @property {string[]} notes
 * @property {string[]} trees
 *
 * @typedef {(trace: Trace, at: number, host: Host) => Node} Painter
 * @typedef {{step: Step, index: number, start: number, end: number, label: string}} Edge
 */

const MOST_ARCS = 70;
const MOST_LOOPS = 9;
const ARC_SPACING = 22;

/** @type {(trace: Trace, at: number) => (index: number) => string} */
function rolesAt(trace, at) {
  const current = trace.steps[at];
  return (index) => {
    if (index === at || (trace.view !== "table" && trace.steps[index]?.text === current?.text)) {
      return "current";
    }
    return current?.sources.includes(index + trace.offset) ? "source" : "";
  };
}

/** @type {(trace: Trace) => Edge[]} */
function distinctEdges(trace) {
  /** @type {Map<string, Edge>} */
  const edges = new Map();
  trace.steps.forEach((step, index) => {
    const label = step.text
      .replace(/^\S+ /, "")
      .replace(" -> ", " → ")
      .replace(/ \*(?= |$)/, " •");
    const { start = 0, end = 0 } = step;
    if (!edges.has(step.text) && !step.failed)
      edges.set(step.text, { step, index, start, end, label });
  });
  return [...edges.values()];
}

/**
 * Edges over words are arcs, with the shorter below. Predictions hang under their position.
 * @type {Painter}
 */
function paintChart(trace, at, host) {
  const roleOf = rolesAt(trace, at);
  const edges = distinctEdges(trace);
  /** @type {(some: Edge[], most: number) => Edge[]} */
  const latest = (some, most) =>
    some
      .filter((edge) => edge.index <= at)
      .filter((edge, place, all) => place >= all.length - most || roleOf(edge.index));
  const spanning = edges.filter((edge) => edge.start < edge.end);
  // Room is kept for the edges to come, so that nothing jumps from step to step.
  const arcs = spanning.length <= MOST_ARCS ? spanning : latest(spanning, MOST_ARCS);
  const needs = edges
    .slice(0, 400)
    .map((e) => textWidth(e.label, 12) / Math.max(1, e.end - e.start));
  const cell = Math.min(
    230,
    Math.max(70, ...needs, ...trace.tokens.map((w) => textWidth(w, 14))) + 18,
  );
  const heights = trace.tokens.map(() => 0);
  const levelled = arcs
    .sort((a, b) => a.end - a.start - (b.end - b.start) || a.index - b.index)
    .map((edge) => {
      const level = Math.max(...heights.slice(edge.start, edge.end)) + 1;
      heights.fill(level, edge.start, edge.end);
      return { edge, level };
    });
  const base = Math.max(0, ...heights) * ARC_SPACING + 28;
  const hasLoops = edges.length > spanning.length;
  /** @type {(position: number) => number} */
  const xOf = (position) => (hasLoops ? cell / 2 : 14) + position * cell;

  /** @type {(edge: Edge, x: number, y: number, ...shapes: Node[]) => SVGElement} */
  const drawn = (edge, x, y, ...shapes) => {
    const kind = edge.step.complete ? "complete" : "incomplete";
    const part = svg("g", { class: `edge ${kind} ${roleOf(edge.index)}` }, ...shapes);
    part.append(svg("text", { x, y }, edge.label));
    linkToRule(part, host, edge.step.line, edge.step.production ?? "");
    return part;
  };

  const parts = levelled
    .filter(({ edge }) => edge.index <= at)
    .map(({ edge, level }) => {
      const [from, to, top] = [xOf(edge.start), xOf(edge.end), base - 8 - level * ARC_SPACING];
      const bend = Math.min(26, (to - from) / 4);
      const d = `M${from} ${base}Q${from} ${top} ${from + bend} ${top}H${to - bend}Q${to} ${top} ${to} ${base}`;
      return drawn(edge, (from + to) / 2, top - 4, svg("path", { d }));
    });
  let deepest = 0;
  for (let position = 0; position <= trace.tokens.length; position++) {
    const x = xOf(position);
    const here = edges.filter((edge) => edge.start === position && edge.end === position);
    const loops = latest(here, MOST_LOOPS);
    deepest = Math.max(deepest, Math.min(here.length, MOST_LOOPS), loops.length);
    if (loops.length) parts.push(svg("circle", { class: "loop", cx: x, cy: base + 15, r: 9 }));
    parts.push(
      ...loops.map((edge, row) => drawn(edge, x, base + 42 + row * 16)),
      svg("circle", { class: "vertex", cx: x, cy: base, r: 10 }),
      svg("text", { class: "number", x, y: base + 4 }, String(position)),
      svg("text", { class: "word", x: x + cell / 2, y: base + 5 }, trace.tokens[position] ?? ""),
    );
  }
  const chart = picture(xOf(trace.tokens.length) + xOf(0), base + 36 + deepest * 16, ...parts);
  const shown = chart.querySelectorAll(".edge").length;
  const hidden = edges.filter((edge) => edge.index <= at).length - shown;
  const remark = html(
    "p",
    { class: "muted" },
    hidden ? `${hidden} earlier edges are not drawn.` : "",
  );
  return html("div", {}, html("div", { class: "zoomed" }, chart), remark);
}

/** @type {Painter} */
function paintTable(trace, at, host) {
  const roleOf = rolesAt(trace, at);
  /** @type {Map<string, Map<string, HTMLElement>>} */
  const cells = new Map();
  trace.steps.slice(0, at + 1).forEach((step, index) => {
    const { start, end, symbol = "", line, production, helper } = step;
    const cell = cells.get(`${start} ${end}`) ?? new Map();
    cells.set(`${start} ${end}`, cell);
    if (cell.has(symbol) && index !== at) return;
    const entry = button(symbol, step.text, () => line && host.reveal(line, production ?? ""));
    entry.className = `entry ${helper ? "muted" : ""} ${roleOf(index)}`;
    cell.set(symbol, entry);
  });
  const words = trace.tokens.map((word, index) =>
    html("th", { class: "word" }, `${word} [${index + 1}]`),
  );
  const rows = trace.tokens.map((_, start) => {
    const row = trace.tokens.map((_, last) =>
      html(
        "td",
        last < start ? {} : { class: "cell" },
        ...(cells.get(`${start} ${last + 1}`)?.values() ?? []),
      ),
    );
    return html("tr", {}, html("th", { class: "muted" }, `[${start}]`), ...row);
  });
  return html("table", { class: "zoomed" }, html("tr", {}, html("th"), ...words), ...rows);
}

/**
 * The stack of a shift-reduce parser, or the tree that recursive descent has grown so far.
 * @type {Painter}
 */
function paintTrees(trace, at, host) {
  const { nodes = [], goals = [], position = 0, rule = "" } = trace.steps[at] ?? {};
  const parents = new Set(nodes.map((node) => node[1]));
  const leaves = nodes.map((_, index) => index).filter((index) => !parents.has(index));
  const waiting = leaves.slice(leaves.length - goals.length);
  const newest = trace.view === "stack" ? nodes.findLastIndex((node) => node[1] < 0) : waiting[0];
  /** @type {FlatNode[]} */
  const styled = nodes.map(([label, parent, style, line, x], index) => {
    const mark = index === newest ? (rule === "Backtrack" ? "stuck" : "current") : "";
    return [
      label,
      parent,
      `${style} ${mark || (waiting.includes(index) ? "waiting" : "")}`.trim(),
      line,
      x,
    ];
  });
  const words = trace.tokens.map((word, index) =>
    html("span", { class: index < position ? "token read" : "token" }, word),
  );
  return html(
    "div",
    {},
    html("h2", {}, trace.view === "stack" ? "Stack" : "Tree so far"),
    nodes.length ? drawTrees(styled, host) : html("p", { class: "muted" }, "empty"),
    html("h2", {}, "Input"),
    html("p", {}, ...words),
  );
}

/** @type {Record<string, Painter>} */
const PAINTERS = {
  chart: paintChart,
  columns: paintChart,
  states: paintChart,
  table: paintTable,
  stack: paintTrees,
  tree: paintTrees,
};
