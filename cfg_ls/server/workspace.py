"""The open files, and which grammar each belongs to."""

import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from lsprotocol import types as lsp

from cfg_ls.checks.finding import Finding
from cfg_ls.ide.snapshot import FileView, Snapshot, grammar_view
from cfg_ls.ide.suites import (
    Suite,
    grammar_naming,
    is_named_like_a_grammar,
    load_suites,
    sentence_files,
)
from cfg_ls.limits import CannotRunError
from cfg_ls.server.buffers import Buffer, Text
from cfg_ls.server.mapper import Mapper
from cfg_ls.sources.files import read_file
from cfg_ls.syntax.settings import Settings
from cfg_ls.syntax.spans import Edit, Span
from cfg_ls.syntax.testlines import TestLine

SENTENCES_LANGUAGE = "nltkcfg-sentences"


class Workspace:
    """Only the event loop touches this. Threads get a Context."""

    def __init__(self) -> None:
        self.buffers: dict[str, Buffer] = {}
        self.defaults = Settings()
        self.encoding = "utf-16"
        self.has_versioned_edits = False
        self._unopened: dict[Path, Buffer] = {}
        """For an open sentence file whose grammar is not open, that grammar as saved."""

    def grammars(self) -> list[Buffer]:
        return list(dict.fromkeys(filter(None, map(self.grammar_of, self.buffers.values()))))

    def grammar_of(self, buffer: Buffer) -> Buffer | None:
        path = buffer.text.path
        owner = self.owner_of(path) if path and not is_named_like_a_grammar(path) else None
        return owner or (None if buffer.language == SENTENCES_LANGUAGE else buffer)

    def owner_of(self, path: Path) -> Buffer | None:
        """The grammar whose results a sentence file shows."""
        claims = (
            b for b in self.buffers.values() if path in b.sentence_paths and b.text.path != path
        )
        return next(claims, None) or self._unopened.get(path)

    def grammars_reading(self, paths: Collection[Path | None]) -> list[Buffer]:
        return [each for each in self.grammars() if not each.sentence_paths.isdisjoint(paths)]

    def open_text(self, path: Path | None) -> Text | None:
        return {buffer.text.path: buffer.text for buffer in self.buffers.values()}.get(path)

    def find_unopened_grammars(self) -> None:
        by_path = {buffer.text.path: buffer for buffer in self.buffers.values()}
        known = {grammar.text.path: grammar for grammar in self._unopened.values()}
        self._unopened = {}
        for path in filter(None, by_path):
            if is_named_like_a_grammar(path) or self.owner_of(path):
                continue
            if (found := grammar_naming(path)) is None:
                continue
            if found in by_path:
                by_path[found].sentence_paths |= {path}
                continue
            with suppress(CannotRunError):
                text = saved_text(found)
                if found not in known or known[found].text != text:
                    known[found] = Buffer(text)
                self._unopened[path] = known[found]

    def context(self, uri: str) -> "Context | None":
        buffer = self.buffers.get(uri)
        grammar = buffer and self.grammar_of(buffer)
        return Context(self, grammar, buffer) if grammar and buffer else None


class Context:
    """A file and its grammar as they were at one moment. The parts are worked out on demand."""

    def __init__(self, workspace: Workspace, grammar: Buffer, buffer: Buffer) -> None:
        self.buffer = buffer
        self.text = buffer.text
        self.grammar_text = grammar.text
        self.defaults = workspace.defaults
        self._grammar = grammar
        self._encoding = workspace.encoding
        self._has_versioned_edits = workspace.has_versioned_edits
        self._texts = {b.text.path: b.text for b in workspace.buffers.values()}
        self._mappers: dict[str, Mapper] = {}
        # Not cached_property: on Python 3.11 its one lock would make all files wait for one.
        self._snapshot: Snapshot | None = None
        self._loaded: tuple[list[Suite], list[Finding]] | None = None

    @property
    def snapshot(self) -> Snapshot:
        self._snapshot = self._snapshot or self._grammar.snapshot(self.grammar_text, self.defaults)
        return self._snapshot

    @property
    def view(self) -> FileView:
        if self.buffer is self._grammar:
            return grammar_view(self.snapshot)
        own = (suite.view for suite in self.suites if suite.path == self.text.path)
        return next(own, FileView(self.snapshot, self.text.lines, [], False))

    @property
    def suites(self) -> list[Suite]:
        return self.suites_and_findings[0]

    @property
    def tests(self) -> list[TestLine]:
        """All of the grammar's, in whatever file."""
        return [test for suite in self.suites for test in suite.view.tests]

    @property
    def suites_and_findings(self) -> tuple[list[Suite], list[Finding]]:
        if self._loaded is None:
            path = self.grammar_text.path
            files = sentence_files(self.snapshot.document, path)
            self._loaded = load_suites(self.snapshot, path, files, self._read)
        return self._loaded

    @property
    def is_current(self) -> bool:
        """Whether the file and its grammar still have the text that this was made from."""
        return self.text is self.buffer.text and self.grammar_text is self._grammar.text

    def text_of(self, suite: Suite) -> Text:
        return self.grammar_text if suite.view.is_grammar else self._texts[suite.path]

    def mapper(self, text: Text | None = None) -> Mapper:
        text = text or self.text
        if text.uri not in self._mappers:
            self._mappers[text.uri] = text.mapper(self._encoding)
        return self._mappers[text.uri]

    def location(self, text: Text, span: Span) -> lsp.Location:
        return lsp.Location(text.uri, self.mapper(text).range(span))

    def workspace_edit(self, *changes: tuple[Text, Sequence[Edit]]) -> lsp.WorkspaceEdit:
        """Where the client allows, it names the versions, so that a late edit is refused."""
        edits: dict[str, list[lsp.TextEdit]] = {}
        versions = {text.uri: text.version for text, _ in changes}
        for text, own in changes:
            if own:
                edits.setdefault(text.uri, []).extend(self.mapper(text).text_edits(own))
        if not self._has_versioned_edits:
            return lsp.WorkspaceEdit(changes=dict(edits))
        documents = [
            lsp.TextDocumentEdit(
                lsp.OptionalVersionedTextDocumentIdentifier(uri=uri, version=versions[uri]), own
            )
            for uri, own in edits.items()
        ]
        return lsp.WorkspaceEdit(document_changes=documents)

    def _read(self, path: Path) -> Sequence[str]:
        if path not in self._texts:
            self._texts[path] = saved_text(path)
        return self._texts[path].lines


def saved_text(path: Path) -> Text:
    source = read_file(path, regular_only=True)
    return Text(Path(os.path.abspath(path)).as_uri(), path, None, source.lines, source.line_end)
