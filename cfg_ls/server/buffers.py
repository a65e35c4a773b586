"""Our own copy of each file. pygls's splits lines at form feeds, and so misplaces edits."""

import os
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types as lsp
from pygls.uris import to_fs_path

from cfg_ls import limits
from cfg_ls.ide.snapshot import Snapshot
from cfg_ls.server.mapper import Mapper
from cfg_ls.sources.files import from_text, too_large
from cfg_ls.syntax.settings import Settings
from cfg_ls.syntax.spans import split_lines


class Text(NamedTuple):
    """One version of a file. It never changes, so any thread may read it."""

    uri: str
    path: Path | None
    version: int | None
    """None for a file that was read from disk."""
    lines: Sequence[str]
    line_end: str = "\n"

    def mapper(self, encoding: str) -> Mapper:
        return Mapper(self.lines, encoding, self.line_end)


class Buffer:
    """A file through its versions."""

    def __init__(self, text: Text, language: str = "") -> None:
        self.text = text
        self.language = language
        self.sentence_paths: frozenset[Path] = frozenset()
        """The sentence files that this grammar named when it was last analysed."""
        self.shown_trees: dict[str, int] = {}
        self._latest: tuple[Settings, Snapshot] | None = None
        self._lock = threading.Lock()

    def change(
        self, changes: Iterable[lsp.TextDocumentContentChangeEvent], version: int, encoding: str
    ) -> None:
        lines = list(self.text.lines)
        for change in changes:
            if isinstance(change, lsp.TextDocumentContentChangePartial):
                first, column, last, end = Mapper(lines, encoding).span(change.range)
                joined = lines[first][:column] + change.text + lines[last][end:]
                lines[first : last + 1] = split_lines(joined)
            else:
                lines = split_lines(change.text)
        self.text = self.text._replace(version=version, lines=lines)

    def snapshot(self, text: Text, defaults: Settings) -> Snapshot:
        """For worker threads: the first to ask builds it, and the others wait."""
        with self._lock:
            used, latest = self._latest or (None, None)
            if latest and latest.document.lines is text.lines and used == defaults:
                return latest
            if sum(map(len, text.lines)) > limits.FILE_BYTES:
                raise too_large("This file")
            snapshot = Snapshot(text.lines, defaults, latest)
            if latest is None or text is self.text:
                self._latest = (defaults, snapshot)
            return snapshot


def opened(item: lsp.TextDocumentItem) -> Buffer:
    text = Text(item.uri, path_of(item.uri), item.version, split_lines(item.text))
    return Buffer(text._replace(line_end=from_text(item.text[:10_000]).line_end), item.language_id)


def path_of(uri: str) -> Path | None:
    try:
        path = to_fs_path(uri) if uri.startswith("file:") else None
    except ValueError:
        return None
    return Path(os.path.normpath(path)) if path else None
