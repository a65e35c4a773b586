"""Edits that record a result as a test."""

from cfg_ls.checks.finding import Fix
from cfg_ls.edits.lines import lines_at_end, lines_below
from cfg_ls.ide.snapshot import FileView
from cfg_ls.limits import CannotRunError
from cfg_ls.syntax.document import Document
from cfg_ls.syntax.spans import Edit
from cfg_ls.syntax.testlines import TestLine, spell_test
from cfg_ls.views.parse import ParseView


def pin_tree(view: FileView, test: TestLine, index: int) -> Fix:
    shown = ParseView(view.snapshot, test.sentence, test.start, index, limit=1)
    if not shown.trees:
        raise CannotRunError("This sentence has no tree to pin.")
    title = "Expect this tree" if shown.count == 1 else f"Expect tree {shown.offset + 1}"
    edit = Edit(test.span, spell_test(shown.trees[0], test.sentence))
    return Fix(title, [], test_edits=[edit])


def add_test(document: Document, sentence: str, must_parse: bool, start: str | None) -> list[Edit]:
    """Below the last test, or else at the end of the file. Nothing if the test is there already."""
    words, usual = sentence.split(), document.grammar.start
    wanted = (words, start or usual, must_parse)
    if any(
        (t.sentence.split(), t.start or usual, bool(t.expected)) == wanted for t in document.tests
    ):
        return []
    text = f"#> {spell_test(must_parse, ' '.join(words), None if start == usual else start)}"
    if document.tests:
        return [lines_below(document, document.tests[-1].line, [text])]
    return [lines_at_end(document, ["", text])]
