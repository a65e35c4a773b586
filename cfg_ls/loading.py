"""Loading a grammar from Python."""

import os
import warnings
from pathlib import Path

from cfg_ls.grammar.grammar import Grammar
from cfg_ls.parsing.tables import tables_for
from cfg_ls.sources.files import Source, from_text, read_file
from cfg_ls.syntax.document import Document
from cfg_ls.work import collection_paused


class GrammarWarning(UserWarning):
    """Part of the file is not in the grammar that was loaded."""


def load(path: str | os.PathLike[str], encoding: str | None = None) -> Grammar:
    """Reads a grammar file. Lines that cannot be read are left out, with a GrammarWarning."""
    return _grammar(read_file(Path(path), encoding), os.fspath(path))


def loads(text: str) -> Grammar:
    """As `load`, from the text of a grammar."""
    return _grammar(from_text(text), "grammar")


def _grammar(source: Source, name: str) -> Grammar:
    with collection_paused():
        document = Document(source.lines)
        # As in NLTK, a loaded grammar has its indexes, and making a parser for it costs nothing.
        tables_for(document.grammar)
    complaints = [f"{name}:{span.line + 1}: {message}" for span, message in document.problems]
    if document.foreign_format:
        complaints = [f"{name}: {document.foreign_format.message}"]

    if complaints:
        warnings.warn("\n".join(complaints), GrammarWarning, stacklevel=3)
    return document.grammar
