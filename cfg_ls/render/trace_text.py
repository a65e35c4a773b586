"""The steps of a trace as text. Where NLTK has the parser, the lines are those of `trace=2`."""

from collections.abc import Iterator

from cfg_ls.features.rules import FeatureGrammar
from cfg_ls.parsing.classroom.chart import Edge, EdgeStep
from cfg_ls.parsing.classroom.steps import Step
from cfg_ls.parsing.classroom.tracing import Trace
from cfg_ls.render.styled import Line, Style, line, padded

_CHART_WIDTH = 50
_FEATURE_CHART_WIDTH = 20
_MARKS = {"Start": " ", "Accept": "+"}


def draw_steps(trace: Trace) -> tuple[list[Line], list[int]]:
    """The lines, and for each step the index of the line that shows it."""
    lines = list(_opening(trace))
    rows = []
    previous = trace.previous
    for number, step in enumerate(trace.steps, trace.offset):
        lines += _lines_of(trace, step, number, previous)
        rows.append(max(0, len(lines) - 1))
        previous = step
    if trace.method.view == "columns" and trace.is_finished and not trace.has_more:
        lines += _queue_headings(_column(previous), len(trace.run.words))
    return lines, rows


def _opening(trace: Trace) -> Iterator[Line]:
    words, view = trace.run.words, trace.method.view
    if view in ("chart", "columns"):
        room = _cell_width(trace) - 1
        cells = "".join(f"{word[:room].center(room)}." for word in words)
        yield line(f"|.{cells}|" if room > 0 else "", "word")
    elif view in ("tree", "stack"):
        yield line(f"Parsing {' '.join(words)!r}", "heading")


def _lines_of(trace: Trace, step: Step, number: int, previous: Step | None) -> Iterator[Line]:
    view = trace.method.view
    if isinstance(step, EdgeStep) and view == "states":
        if step.column != _column(previous):
            yield line(f"Chart[{step.column}]", "heading")
        sources = ", ".join(f"S{source}" for source in step.sources)
        yield [
            (f"  S{number:<4}", "muted"),
            (padded(step.text, 36), "plain"),
            (f" {step.rule}" + (f" ({sources})" if sources else ""), "muted"),
        ]
    elif isinstance(step, EdgeStep):
        yield from _queue_headings(_column(previous), _column(step))
        if step.opens_application or number == trace.offset:
            yield line(f"{step.rule}:", "heading")
        row = _edge_line(step.edge, _cell_width(trace), len(trace.run.words), trace.run.start)
        yield [*row[:-1], (f"✗ {step.text}  {step.note}", "bad")] if step.has_failed else row
    elif view == "table":
        yield line(step.text)
    elif (view, step.rule) != ("tree", "Backtrack"):
        style: Style = "good" if step.rule == "Accept" else "plain"
        yield [(f"  {_MARKS.get(step.rule, step.rule[0])} ", "heading"), (step.text, style)]


def _column(step: Step | None) -> int:
    return step.column if isinstance(step, EdgeStep) and step.column is not None else -1


def _queue_headings(after: int, last: int) -> Iterator[Line]:
    for position in range(after + 1, last + 1):
        yield from ([], line(f"* Processing queue: {position} ", "heading"), [])


def _cell_width(trace: Trace) -> int:
    has_features = isinstance(trace.run.grammar, FeatureGrammar)
    return (_FEATURE_CHART_WIDTH if has_features else _CHART_WIDTH) // (len(trace.run.words) + 1)


def _edge_line(edge: Edge, cell: int, size: int, start: str) -> Line:
    blank = " " * (cell - 1)
    is_complete = edge.next is None
    covers_all = is_complete and (edge.start, edge.end) == (0, size)
    if edge.start == edge.end:
        bar = "#" if is_complete else ">"
    else:
        length = cell * (edge.end - edge.start - 1) + len(blank)
        bar = "[" + ("=" if covers_all else "-") * length + ("]" if is_complete else ">")
    style: Style = "good" if covers_all and edge.lhs == start else "plain"
    return [
        ("|" + f".{blank}" * edge.start, "muted"),
        (bar, "category" if is_complete and style == "plain" else style),
        (f"{blank}." * (size - edge.end) + "| ", "muted"),
        (edge.spelled(lhs_width=2), style),
    ]
