// Steps through a trace, by buttons, slider or keyboard.

const STEPS_LISTED = 9;
const MILLISECONDS_PER_STEP = 700;
const SMALLEST_LEGIBLE_ZOOM = 0.8;

/**
 * @typedef {object} StepperOptions
 * @property {number} [at] The step to begin with, within the page.
 * @property {string[]} [parsers] For a host that can run another.
 * @property {number} [pageSize]
 * @property {(at: number) => void} [onStep]
 */

/** @type {(root: HTMLElement, trace: Trace, host: Host, options?: StepperOptions) => void} */
function showStepper(root, trace, host, options = {}) {
  const last = Math.max(0, trace.steps.length - 1);
  const slider = html("input", { type: "range", min: 0, max: last, "aria-label": "Step" });
  const counter = html("span", { class: "counter" });
  const caption = html("div", { class: "caption", "aria-live": "polite" });
  const stage = html("div", { class: "stage parser" });
  const showCurrent = () =>
    bringIntoSight(stage, stage.querySelector(".current text, .stuck text, .entry.current"));
  const list = html("ol", { class: "steps" });
  let at = 0;
  let timer = 0;

  /** @type {(wanted: number) => void} */
  const go = (wanted) => {
    at = Math.max(0, Math.min(last, wanted));
    slider.value = String(at);
    options.onStep?.(at);
    const step = trace.steps[at];
    if (!step) return;
    counter.textContent = `Step ${trace.offset + at + 1} of ${trace.totalSteps ?? "many"}`;
    caption.replaceChildren(...describeStep(step, host));
    stage.replaceChildren(PAINTERS[trace.view]?.(trace, at, host) ?? "");
    showCurrent();
    const first = Math.max(0, Math.min(at - (STEPS_LISTED >> 1), last + 1 - STEPS_LISTED));
    list.start = trace.offset + first + 1;
    list.replaceChildren(
      ...trace.steps.slice(first, first + STEPS_LISTED).map(({ text, rule, failed }, place) => {
        const row = html("li", { class: first + place === at ? "current" : "" });
        row.append(
          html("code", {}, (failed ? "✗ " : "") + text),
          html("span", { class: "muted" }, rule),
        );
        row.addEventListener("click", () => go(first + place));
        return row;
      }),
    );
  };

  const play = button("Play", "Play or pause", () => {
    clearInterval(timer);
    timer = timer ? 0 : setInterval(tick, MILLISECONDS_PER_STEP);
    play.textContent = timer ? "Pause" : "Play";
  });
  const tick = () => (at < last && play.isConnected ? go(at + 1) : play.click());

  slider.addEventListener("input", () => go(Number(slider.value)));
  document.onkeydown = (event) => {
    const wanted = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: last }[event.key];
    const isTaken = event.target instanceof HTMLSelectElement || event.altKey || event.ctrlKey;
    if (wanted === undefined || isTaken || !slider.isConnected) return;
    event.preventDefault();
    go(wanted);
  };
  const moves = html(
    "span",
    { class: "group" },
    button("«", "First step", () => go(0)),
    button("‹", "Step back", () => go(at - 1)),
    button("›", "Step forward", () => go(at + 1)),
    button("»", "Last step", () => go(last)),
    play,
  );
  root.replaceChildren(
    html("h1", {}, trace.tokens.join(" ") || "(the empty sentence)"),
    html("div", { class: "controls" }, ...traceHeading(trace, host, options), zoomControls(stage)),
    html("div", { class: "controls" }, moves, slider, counter),
    caption,
    stage,
    list,
    ...trace.notes.map((note) => html("p", { class: "note" }, note)),
    html("pre", {}, trace.trees.join("\n")),
  );
  go(options.at ?? 0);
  fitToWidth(stage, SMALLEST_LEGIBLE_ZOOM, 1);
  showCurrent();
}

/** @type {(step: Step, host: Host) => Node[]} */
function describeStep({ rule, text, note, line, production }, host) {
  /** @type {Node[]} */
  const parts = [html("strong", {}, rule), html("code", {}, text)];
  if (line !== null && production !== null) {
    parts.push(
      button(`line ${line}`, `Show the rule ${production}`, () => host.reveal(line, production)),
    );
  }
  return note ? [...parts, html("span", { class: "note" }, note)] : parts;
}

/** @type {(trace: Trace, host: Host, options: StepperOptions) => Node[]} */
function traceHeading(trace, host, { parsers, pageSize = 0 }) {
  const outcome = html("span", { class: "outcome" }, trace.message);
  if (!parsers) {
    const cut = trace.hasMore ? ` This page has ${trace.steps.length} of them.` : "";
    outcome.append(cut);
    return [html("strong", {}, trace.parser), outcome];
  }
  const choice = html(
    "select",
    { "aria-label": "Parser" },
    ...parsers.map((p) => html("option", {}, p)),
  );
  choice.value = trace.parser;
  choice.addEventListener("change", () => host.request?.({ parser: choice.value, offset: 0 }));
  /** @type {(text: string, offset: number) => Node} */
  const page = (text, offset) => button(text, text, () => host.request?.({ offset }));
  const failures = checkbox("Failed unifications", Boolean(trace.failures), (isOn) =>
    host.request?.({ failures: isOn, offset: 0 }),
  );
  return [
    choice,
    ...(trace.failures === null ? [] : [failures]),
    outcome,
    ...(trace.offset ? [page("Earlier steps", Math.max(0, trace.offset - pageSize))] : []),
    ...(trace.hasMore ? [page("Later steps", trace.offset + pageSize)] : []),
  ];
}

/** The self-contained page has no editor, so it shows the rule itself. */
function showEmbeddedTrace() {
  const root = document.getElementById("viewer");
  const status = html("p", { class: "status", role: "status" });
  if (!root) return;
  root.after(status);
  showStepper(root, JSON.parse(document.getElementById("trace")?.textContent ?? "{}"), {
    reveal: (line, rule) => (status.textContent = `Line ${line} of the grammar: ${rule}`),
  });
}
