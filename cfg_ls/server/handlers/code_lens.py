"""The commands above each test."""

from lsprotocol import types as lsp

from cfg_ls.server.handlers.commands import command_for
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_CODE_LENS, _code_lenses)


def _code_lenses(context: Context, _: lsp.CodeLensParams) -> list[lsp.CodeLens]:
    if context.snapshot.examiner.refusal:
        return []
    tests, uri = context.view.tests, context.text.uri
    lenses = []
    for test in tests:
        commands = [
            command_for("Tree", "parse", uri, line=test.line),
            command_for("Trace", "trace", uri, line=test.line),
        ]
        commands += [command_for("Run all tests", "test", uri)] * (test is tests[0])
        lenses += [lsp.CodeLens(context.mapper().range(test.span), each) for each in commands]
    return lenses
