"""`textDocument/formatting`."""

from lsprotocol import types as lsp

from cfg_ls.edits.lines import changed_lines
from cfg_ls.ide.formatting import formatted
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_FORMATTING, _format)


def _format(context: Context, _: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    if not context.view.is_grammar:
        return []
    document = context.snapshot.document
    return context.mapper().text_edits(changed_lines(document.lines, formatted(document)))
