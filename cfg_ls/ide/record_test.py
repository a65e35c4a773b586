"""Edits that record a result as a test."""

from collections.abc import Iterator

from cfg_ls import limits
from cfg_ls.checks.finding import Fix
from cfg_ls.checks.meanings import pin_meanings
from cfg_ls.edits.lines import lines_at_end, lines_below
from cfg_ls.features.rules import as_written
from cfg_ls.ide.snapshot import FileView
from cfg_ls.limits import CannotRunError
from cfg_ls.suite.meanings import meanings_of
from cfg_ls.syntax.document import Document
from cfg_ls.syntax.spans import Edit, Position
from cfg_ls.syntax.testlines import TestLine, spell_test
from cfg_ls.views.parse import ParseView


def pin_tree(view: FileView, test: TestLine, index: int) -> Fix:
    shown = ParseView(view.snapshot, test.sentence, test.start, index, limit=1)
    if not shown.trees:
        raise CannotRunError("This sentence has no tree to pin.")
    title = "Expect this tree" if shown.count == 1 else f"Expect tree {shown.offset + 1}"
    edit = Edit(test.span, spell_test(shown.trees[0], test.sentence))
    return Fix(title, [], test_edits=[edit])


def pin_meaning(view: FileView, test: TestLine) -> Iterator[Fix]:
    examiner = view.snapshot.examiner
    forest = examiner.forest(examiner.read(test.sentence, test.start), test.start)
    if examiner.has_meanings and forest.count() <= limits.MEANING_TREES:
        end = Position(test.span.end_line, len(view.lines[test.span.end_line]))
        yield from pin_meanings(test, meanings_of(forest, limits.MEANING_TREES), end)


def add_test(document: Document, sentence: str, must_parse: bool, start: str | None) -> list[Edit]:
    """Below the last test, or else at the end of the file. Nothing if the test is there already."""
    words, usual = sentence.split(), as_written(document.grammar.start)
    start = start and as_written(start)
    wanted = (words, start or usual, must_parse)
    if any(
        (t.sentence.split(), t.start or usual, bool(t.expected)) == wanted for t in document.tests
    ):
        return []
    text = f"#> {spell_test(must_parse, ' '.join(words), None if start == usual else start)}"
    if document.tests:
        return [lines_below(document, document.tests[-1].last_line, [text])]
    return [lines_at_end(document, ["", text])]
