"""The result beside each test."""

from functools import partial

from lsprotocol import types as lsp

from cfg_ls.server.analysis import QUICK_STEPS
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context
from cfg_ls.syntax.spans import Position
from cfg_ls.views.test_report import hint_for
from cfg_ls.work import stop_if_cancelled


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_INLAY_HINT, partial(_inlay_hints, server))


def _inlay_hints(
    server: Server, context: Context, params: lsp.InlayHintParams
) -> list[lsp.InlayHint]:
    view, examiner = context.view, context.snapshot.examiner
    hints = []
    for test in view.tests:
        if params.range.start.line <= test.line <= params.range.end.line:
            stop_if_cancelled()
            # Only a client that will ask again can be told to wait.
            verdict = (
                examiner.judge_quickly(test, QUICK_STEPS)
                if server.refreshes_hints
                else examiner.judge(test)
            )
            end = context.mapper().lsp_position(Position(test.line, len(view.lines[test.line])))
            label = hint_for(verdict) if verdict else "parsing…"
            tooltip = verdict.outcome.refusal if verdict else None
            hints.append(lsp.InlayHint(end, label, tooltip=tooltip, padding_left=True))
    return hints
