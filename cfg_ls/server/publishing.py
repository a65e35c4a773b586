"""Sends diagnostics, and keeps track of what the client has been told."""

from lsprotocol import types as lsp

from cfg_ls.server.buffers import Buffer
from cfg_ls.server.state import Server
from cfg_ls.sources.texts import Text, identity
from cfg_ls.views.json_types import Json

Reports = dict[Text, list[Json]]


class Publisher:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._sent: dict[Buffer, dict[str, tuple[Text, list[Json]]]] = {}

    def publish(self, host: Buffer, reports: Reports, is_final: bool = True) -> None:
        files, before = self._server.files, self._sent.get(host, {})
        now = {}
        for text, diagnostics in reports.items():
            buffer = files.buffers.get(text.name)
            if text in host.texts:
                # A Python file without a grammar hears nothing at all.
                is_due = buffer is not None and bool(
                    diagnostics or text.name in before or not host.is_python
                )
            else:
                owner = (
                    files.host_of(buffer)
                    if buffer
                    else text.path and files.owner_of(identity(text.path))
                )
                # An empty list reads as "all pass", so it goes out early only to clear stale ones.
                is_stale = text.name in before and before[text.name][1]
                is_due = owner is host and bool(is_final or diagnostics or is_stale)
            if is_due:
                now[text.name] = (text, diagnostics)
        self._sent[host] = now
        # Clearing comes first: to the client, an old and a new URI may well be one file.
        self._clear([uri for uri, (_, diagnostics) in before.items() if diagnostics])
        for uri, (text, diagnostics) in now.items():
            if text not in host.texts or before.get(uri) != (text, diagnostics):
                self._send(uri, text.version, diagnostics)

    def withdraw(self, host: Buffer) -> None:
        self._clear(list(self._sent.pop(host, {})))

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
