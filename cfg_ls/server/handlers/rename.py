"""`textDocument/rename`."""

from lsprotocol import types as lsp

from cfg_ls.ide.navigation import symbol_at
from cfg_ls.ide.rename import rename
from cfg_ls.limits import CannotRunError
from cfg_ls.server.context import Context
from cfg_ls.server.state import Server
from cfg_ls.sources.source_map import places_of
from cfg_ls.syntax.spans import Position


def register(server: Server) -> None:
    server.answer_at(lsp.TEXT_DOCUMENT_PREPARE_RENAME, _prepare_rename)
    server.answer_at(lsp.TEXT_DOCUMENT_RENAME, _rename)


def _prepare_rename(
    context: Context, position: Position, _: object
) -> lsp.PrepareRenamePlaceholder | None:
    found = symbol_at(context.view, position)
    if found is None or (extent := context.extent(found.span)) is None:
        return None
    name = found.symbol if isinstance(found.symbol, str) else found.symbol.text
    return lsp.PrepareRenamePlaceholder(extent, name)


def _rename(context: Context, position: Position, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    found = symbol_at(context.view, position)
    if found is None:
        raise CannotRunError("Put the cursor on a category, a word or a feature to rename it.")
    if any(_shares_a_string(context, other) for other in context.moment.contexts):
        raise CannotRunError("Another grammar shares a string with this one, and would break.")
    edits = rename([suite.view for suite in context.suites], found.symbol, params.new_name)
    return context.workspace_edit(*zip(context.suites, edits, strict=True))


def _shares_a_string(context: Context, other: Context) -> bool:
    return other is not context and not set(places_of(context.source.map.chunks)).isdisjoint(
        places_of(other.source.map.chunks)
    )
