"""From `initialize` to `exit`, and the notifications that change the text or the settings."""

import asyncio
import gc
import logging
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import NoReturn

from lsprotocol import types as lsp

from cfg_ls.ide.snapshot import Snapshot
from cfg_ls.server.analysis import Analyst
from cfg_ls.server.buffers import opened
from cfg_ls.server.handlers import (
    call_hierarchy,
    code_actions,
    code_lens,
    commands,
    completion,
    folding,
    formatting,
    hover,
    inlay_hints,
    references,
    rename,
    semantic_tokens,
    symbols,
)
from cfg_ls.server.state import Server
from cfg_ls.server.transport import exchange_messages
from cfg_ls.syntax.settings import settings_from

_SECONDS_BETWEEN_LOOKS_AT_CLIENT = 2
_HANDLERS = (
    *(call_hierarchy, code_actions, code_lens, commands, completion, folding, formatting),
    *(hover, inlay_hints, references, rename, semantic_tokens, symbols),
)


def run_on_stdio() -> NoReturn:
    logging.basicConfig(format="%(name)s: %(message)s", level=logging.WARNING)
    # pygls logs a traceback for each refusal, though refusing a bad name is no fault.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    # The event loop must get its turn quickly while a thread parses.
    sys.setswitchinterval(0.0005)
    # Each collection stops every thread, and snapshots are freed without one.
    gc.set_threshold(200_000, 5, 5)
    server = Server()
    _Session(server)
    for module in _HANDLERS:
        module.register(server)
    # Builds the Lark parser now, not while the user waits for the first diagnostics.
    Snapshot(["S -> 'a'", "#> a"])
    gc.freeze()
    with suppress(KeyboardInterrupt, BrokenPipeError):
        asyncio.new_event_loop().run_until_complete(exchange_messages(server.protocol))
    _leave(server)


class _Session:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._files = server.files
        self._analyst = Analyst(server)
        self._complaints: list[str] = []
        self._client_watch: asyncio.Future[None] | None = None
        for method, handler in {
            lsp.INITIALIZE: self._initialize,
            lsp.INITIALIZED: self._initialized,
            lsp.TEXT_DOCUMENT_DID_OPEN: self._open,
            lsp.TEXT_DOCUMENT_DID_CHANGE: self._change,
            lsp.TEXT_DOCUMENT_DID_CLOSE: self._close,
            lsp.TEXT_DOCUMENT_DID_SAVE: self._look_at_disk,
            lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES: self._look_at_disk,
            lsp.WORKSPACE_DID_CHANGE_CONFIGURATION: self._configure,
            lsp.SHUTDOWN: self._shut_down,
            lsp.EXIT: lambda _: _leave(server),
        }.items():
            # pygls sets attributes on a handler, which a bound method does not allow.
            server.feature(method)(lambda params, handler=handler: handler(params))

    def _initialize(self, params: lsp.InitializeParams) -> None:
        server, options = self._server, params.initialization_options
        self._files.encoding = lsp.PositionEncodingKind(server.workspace.position_encoding).value
        self._files.has_versioned_edits = bool(
            server.capability("workspace.workspace_edit.document_changes")
        )
        server.wants_results = isinstance(options, Mapping) and options.get("notifyResults") is True
        self._read_settings(options)
        if params.process_id and params.process_id > 0 and _is_running(params.process_id):
            self._client_watch = asyncio.ensure_future(self._leave_with(params.process_id))

    def _initialized(self, _: object) -> None:
        self._complain()
        if self._server.capability("workspace.did_change_watched_files.dynamic_registration"):
            watcher = lsp.FileSystemWatcher("**/*.{txt,cfg,pcfg,fcfg}")
            registration = lsp.Registration(
                "sentence-files",
                lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES,
                lsp.DidChangeWatchedFilesRegistrationOptions([watcher]),
            )
            self._server.client_register_capability(lsp.RegistrationParams([registration]))

    def _open(self, params: lsp.DidOpenTextDocumentParams) -> None:
        self._files.buffers[params.text_document.uri] = opened(params.text_document)
        self._analyst.regroup()
        self._restart(params.text_document.uri)

    def _change(self, params: lsp.DidChangeTextDocumentParams) -> None:
        if buffer := self._files.buffers.get(params.text_document.uri):
            buffer.change(
                params.content_changes, params.text_document.version, self._files.encoding
            )
            self._restart(params.text_document.uri)

    def _close(self, params: lsp.DidCloseTextDocumentParams) -> None:
        self._files.buffers.pop(params.text_document.uri, None)
        self._look_at_disk(params)

    def _look_at_disk(self, _: object) -> None:
        self._analyst.regroup()
        for grammar in self._files.grammars():
            self._analyst.restart(grammar)

    def _configure(self, params: lsp.DidChangeConfigurationParams) -> None:
        if isinstance(params.settings, Mapping) and params.settings:
            self._read_settings(params.settings)
            self._complain()
            self._look_at_disk(params)

    def _shut_down(self, _: object) -> None:
        for analysis in self._server.analyses.values():
            analysis.cancel()

    def _restart(self, uri: str) -> None:
        buffer = self._files.buffers[uri]
        readers = self._files.grammars_reading([buffer.text.path])
        for grammar in dict.fromkeys(filter(None, [self._files.grammar_of(buffer), *readers])):
            self._analyst.restart(grammar)

    def _read_settings(self, options: object) -> None:
        if isinstance(options, Mapping):
            options = options.get("cfg-ls", options)
        if isinstance(options, Mapping):
            self._files.defaults, self._complaints = settings_from(options)

    def _complain(self) -> None:
        for complaint in self._complaints:
            message = lsp.ShowMessageParams(lsp.MessageType.Warning, f"cfg-ls: {complaint}")
            self._server.window_show_message(message)
        self._complaints = []

    async def _leave_with(self, process: int) -> None:
        while _is_running(process):
            await asyncio.sleep(_SECONDS_BETWEEN_LOOKS_AT_CLIENT)
        _leave(self._server)


def _is_running(process: int) -> bool:
    """False where we cannot tell; the end of the input then shows that the client has gone."""
    # On Windows, signal 0 would interrupt the process.
    if sys.platform == "win32":
        return False
    try:
        os.kill(process, 0)
    except (OSError, OverflowError):
        return False
    return True


def _leave(server: Server) -> NoReturn:
    # Workers may be in mid-parse, and there is nothing to save.
    os._exit(0 if server.protocol.is_shut_down else 1)
