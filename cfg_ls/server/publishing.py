"""Sends diagnostics, and keeps track of what the client has been told."""

from collections.abc import Sequence
from typing import NamedTuple

from lsprotocol import types as lsp

from cfg_ls.server.buffers import Buffer, Text
from cfg_ls.server.state import Server
from cfg_ls.views.json_types import Json


class Report(NamedTuple):
    text: Text
    diagnostics: list[Json]


class Publisher:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._sent: dict[Buffer, dict[str, Report]] = {}

    def publish(self, grammar: Buffer, reports: Sequence[Report], is_final: bool = True) -> None:
        """The first report is the grammar's own, and the others are its sentence files'."""
        files, before = self._server.files, self._sent.get(grammar, {})
        own, *others = reports
        now = {}
        if own.text.uri in files.buffers:
            now[own.text.uri] = own
            if own != before.get(own.text.uri):
                self._send(own.text.uri, own.text.version, own.diagnostics)
        for text, diagnostics in others:
            is_ours = text.path is not None and files.owner_of(text.path) is grammar
            # An empty list reads as "all pass", so it goes out early only to clear stale ones.
            is_stale = text.uri in before and before[text.uri].diagnostics
            if is_ours and (is_final or diagnostics or is_stale):
                now[text.uri] = Report(text, diagnostics)
                self._send(text.uri, text.version, diagnostics)
        self._sent[grammar] = now
        self._clear([uri for uri, report in before.items() if report.diagnostics])

    def withdraw(self, grammar: Buffer) -> None:
        self._clear(list(self._sent.pop(grammar, {})))

    def _clear(self, uris: list[str]) -> None:
        """Those on which no grammar reports any more."""
        for uri in uris:
            if not any(uri in reports for reports in self._sent.values()):
                buffer = self._server.files.buffers.get(uri)
                self._send(uri, buffer.text.version if buffer else None, [])

    def _send(self, uri: str, version: int | None, diagnostics: list[Json]) -> None:
        params: Json = {"uri": uri, "diagnostics": diagnostics}
        if version is not None:
            params["version"] = version
        self._server.protocol.send_plain(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
