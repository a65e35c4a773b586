"""`textDocument/rename`."""

from lsprotocol import types as lsp

from cfg_ls.ide.navigation import symbol_at
from cfg_ls.ide.rename import rename
from cfg_ls.limits import CannotRunError
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_PREPARE_RENAME, _prepare_rename)
    server.answer(lsp.TEXT_DOCUMENT_RENAME, _rename)


def _prepare_rename(
    context: Context, params: lsp.PrepareRenameParams
) -> lsp.PrepareRenamePlaceholder | None:
    found = symbol_at(context.view, context.mapper().position(params.position))
    if found is None:
        return None
    name = found.symbol if isinstance(found.symbol, str) else found.symbol.text
    return lsp.PrepareRenamePlaceholder(context.mapper().range(found.span), name)


def _rename(context: Context, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    found = symbol_at(context.view, context.mapper().position(params.position))
    if found is None:
        raise CannotRunError("Put the cursor on a category, a word or a feature to rename it.")
    edits = rename([suite.view for suite in context.suites], found.symbol, params.new_name)
    return context.workspace_edit(*zip(map(context.text_of, context.suites), edits, strict=True))
