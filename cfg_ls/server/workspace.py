"""The open files, and which grammar each belongs to."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from cfg_ls.limits import CannotRunError
from cfg_ls.server.buffers import SENTENCES_LANGUAGE, Buffer, text_on_disk
from cfg_ls.server.context import Moment, Options
from cfg_ls.sources.neighbours import outermost_includer, signature
from cfg_ls.sources.texts import Text, identity


class Workspace:
    """Only the event loop touches this. Threads get a Moment.

    A host is what gets analysed: a grammar file, a Python file or a notebook.
    """

    def __init__(self) -> None:
        self.buffers: dict[str, Buffer] = {}
        self.notebooks: dict[str, Buffer] = {}
        self.options = Options()
        self._unopened: dict[Path, Buffer] = {}
        """For an open file whose grammar is not open, that grammar as saved."""

    def hosts(self) -> list[Buffer]:
        return list(dict.fromkeys(filter(None, map(self.host_of, self.buffers.values()))))

    def host_of(self, buffer: Buffer) -> Buffer | None:
        if buffer.notebook or buffer.is_python:
            return (buffer.notebook or buffer) if self.options.reads_python else None
        chain = [buffer]
        while (key := chain[-1].key) and (owner := self.owner_of(key)):
            if owner in chain:
                return buffer
            chain.append(owner)
        return None if chain[-1].language == SENTENCES_LANGUAGE else chain[-1]

    def owner_of(self, key: Path) -> Buffer | None:
        """The host whose results a sentence file or an included file shows."""
        claims = (
            b
            for b in (*self.buffers.values(), *self.notebooks.values())
            if key in b.reads and b.key != key
        )
        return next(claims, None) or self._unopened.get(key)

    def hosts_reading(self, keys: Collection[Path | None]) -> list[Buffer]:
        return [host for host in self.hosts() if not host.reads.keys().isdisjoint(keys)]

    def open_texts(self) -> dict[Path, Text]:
        return {buffer.key: buffer.text for buffer in self.buffers.values() if buffer.key}

    def find_unopened_grammars(self) -> None:
        by_key = {buffer.key: buffer for buffer in self.buffers.values() if buffer.key}
        known = {grammar.key: grammar for grammar in self._unopened.values()}
        self._unopened = {}
        for key, buffer in by_key.items():
            path = buffer.text.path
            if path is None or buffer.is_python or self.owner_of(key):
                continue
            if (found := outermost_includer(path)) == path:
                continue
            if (owner := identity(found)) in by_key:
                # Once it has been analysed, an open grammar speaks for itself.
                if not by_key[owner].is_analysed:
                    by_key[owner].reads.setdefault(key, signature(key))
                continue
            with suppress(CannotRunError):
                text = text_on_disk(found)
                if owner not in known or known[owner].text is not text:
                    known[owner] = Buffer(text)
                self._unopened[key] = known[owner]

    def moment(self, uri: str) -> Moment | None:
        buffer = self.buffers.get(uri)
        host = buffer and self.host_of(buffer)
        return self.moment_of(host, buffer) if host and buffer else None

    def moment_of(self, host: Buffer, buffer: Buffer | None = None) -> Moment:
        return Moment(host, buffer or host, self.open_texts(), self.options)
