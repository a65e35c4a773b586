"""The trees of one sentence, or the reason that it has none."""

from functools import cached_property
from typing import NamedTuple

from cfg_ls.explore.choices import ChoicePoint, choice_points, differing_nodes
from cfg_ls.grammar.tree import Tree
from cfg_ls.parsing.measures import sentence_probability, tree_probability
from cfg_ls.prose import brief, counted, parses, probability_text, quoted, shortened
from cfg_ls.render.styled import Line, line, padded, paragraph, width_of
from cfg_ls.render.tree_text import draw_trees
from cfg_ls.suite.failure import Failure
from cfg_ls.suite.tokens import Reading
from cfg_ls.suite.workbench import Workbench
from cfg_ls.views.flat_trees import line_number
from cfg_ls.views.json_types import Json, count_json
from cfg_ls.views.test_report import read_as
from cfg_ls.work import stop_if_cancelled

DEFAULT_TREES = 10
_CHOICE_POINTS = 3


class Picture(NamedTuple):
    caption: str
    trees: list[Tree | str]
    """One tree, or the pieces of a sentence that has none."""
    marked: set[int]


class ParseView:
    def __init__(
        self,
        bench: Workbench,
        sentence: str | Reading,
        start: str | None = None,
        offset: int = 0,
        limit: int = DEFAULT_TREES,
        against: int | None = None,
    ) -> None:
        """What differs from tree `against`, by default the one before, is marked."""
        examiner = bench.working_examiner()
        self._bench = bench
        self._against = against
        start = bench.category(start)
        self.reading = examiner.read(sentence, start) if isinstance(sentence, str) else sentence
        text = sentence if isinstance(sentence, str) else " ".join(sentence.words)
        self.forest = examiner.forest(self.reading, start)
        self.count = self.forest.count()
        # An edit may have taken away the tree that an editor was showing.
        self.offset = int(max(0, min(offset, self.count - 1)))
        self.trees: list[Tree] = []
        for index in range(self.offset, int(min(self.offset + limit, self.count))):
            stop_if_cancelled()
            self.trees.append(self.forest.tree(index))
        self.probability = sentence_probability(self.forest)
        self.failure = None if self.count else Failure(examiner, text, self.reading, start)

    @property
    def summary(self) -> str:
        parts = [parses(self.count)]
        if self.count and self.probability is not None:
            parts.append(f"total p = {probability_text(self.probability)}")
        return " · ".join(filter(None, [*parts, read_as(self.reading)]))

    @cached_property
    def pictures(self) -> list[Picture]:
        if self.failure:
            pieces = self.failure.piece_trees
            return [Picture("The largest pieces", pieces, set())] if pieces else []
        pictures = []
        for index, tree in enumerate(self.trees, self.offset):
            caption = f"Tree {brief(index + 1)} of {brief(self.count)}"
            if self.probability is not None:
                caption += f" · p = {probability_text(tree_probability(self.forest, tree))}"
            pictures.append(Picture(caption, [tree], self._marks(index, tree)))
        return pictures

    def lines(self, width: int | None = None) -> list[Line]:
        lines = [line(self.summary, "good" if self.count else "bad")]
        if self.failure:
            lines += paragraph(self.failure.message, width=width)
        for number, (caption, trees, marked) in enumerate(self.pictures):
            if self.count != 1:
                lines += [[]] * bool(number) + [line(caption, "heading")]
            lines += draw_trees(trees, marked, width)
        choices = self.choice_lines(width)
        return [*lines, [], *choices] if choices else lines

    def choice_lines(self, width: int | None = None) -> list[Line]:
        points, total = self._choices
        lines: list[Line] = []
        for point in points:
            words = quoted(self.reading.words[point.start : point.end])
            lines.append([(point.category, "category"), (f" {words} can be built as:", "plain")])
            shares = [counted(o.trees, "tree") if o.trees else "" for o in point.options]
            rules = [shortened(str(option.rule), 120) for option in point.options]
            for option, share, rule in zip(point.options, shares, rules, strict=True):
                left = "  " + padded(rule, max(map(width_of, rules)))
                left += f"  {share:>{max(map(len, shares))}}  " if share else "  "
                parts = (" ".join(self.reading.words[a:b]) for _, a, b in option.parts)
                split = " ".join(f"[{shortened(part, 30)}]" for part in parts)
                room = max(20, width - width_of(left)) if width else len(split)
                lines.append([(left, "plain"), (shortened(split, room), "muted")])
            lines += [line("  and in other ways", "muted")] * point.has_more_options
        if total > len(points):
            lines.append(line(f"and {counted(total - len(points), 'more choice point')}", "muted"))
        return lines

    def as_json(self) -> Json:
        result: Json = {
            "tokens": list(self.reading.words),
            "parses": count_json(self.count),
            "trees": list(map(str, self.trees)),
            "message": self.failure.message if self.failure else self.summary,
            "offset": self.offset,
            "choices": [self._choice_json(point) for point in self._choices[0]],
        }
        if self.probability is not None:
            result["probabilities"] = [tree_probability(self.forest, tree) for tree in self.trees]
            result["probability"] = self.probability
        if self.failure:
            result["stuckAt"] = self.failure.stuck_at
            result["expected"] = (
                [] if self.reading.unknown else list(map(str, self.failure.expected))
            )
            result["pieces"] = list(map(str, self.failure.piece_trees))
        return result

    @cached_property
    def _choices(self) -> tuple[list[ChoicePoint], int]:
        return choice_points(self.forest, _CHOICE_POINTS) if self.count > 1 else ([], 0)

    def _choice_json(self, point: ChoicePoint) -> Json:
        document = self._bench.document
        options = [
            {"rule": str(rule), "line": line_number(document, rule), "trees": trees}
            for rule, _, trees in point.options
        ]
        return {
            "category": point.category,
            "start": point.start,
            "end": point.end,
            "options": options,
        }

    def _marks(self, index: int, tree: Tree) -> set[int]:
        other = self._against if self._against is not None and index == self.offset else index - 1
        if other < 0 and len(self.trees) > 1:
            other = 1
        if other == index or not 0 <= other < self.count:
            return set()
        return differing_nodes(tree, self.forest.tree(other))
