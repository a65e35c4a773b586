"""A category's users and parts."""

from lsprotocol import types as lsp

from cfg_ls.ide import navigation, outline
from cfg_ls.server.handlers.references import symbol_under
from cfg_ls.server.handlers.symbols import symbol_kind
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context
from cfg_ls.syntax.spans import Span


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, _hierarchy_root)
    server.answer(lsp.CALL_HIERARCHY_INCOMING_CALLS, _users)
    server.answer(lsp.CALL_HIERARCHY_OUTGOING_CALLS, _parts)


def _hierarchy_root(
    context: Context, params: lsp.CallHierarchyPrepareParams
) -> list[lsp.CallHierarchyItem] | None:
    name = symbol_under(context, params.position)
    is_defined = isinstance(name, str) and name in context.snapshot.document.lines_defining
    return [_item(context, str(name))] if is_defined else None


def _users(
    context: Context, params: lsp.CallHierarchyIncomingCallsParams
) -> list[lsp.CallHierarchyIncomingCall]:
    users = navigation.users_of(context.snapshot.document, params.item.name)
    return [
        lsp.CallHierarchyIncomingCall(_item(context, name), _ranges(context, spans))
        for name, spans in users.items()
    ]


def _parts(
    context: Context, params: lsp.CallHierarchyOutgoingCallsParams
) -> list[lsp.CallHierarchyOutgoingCall]:
    parts = navigation.parts_of(context.snapshot.document, params.item.name)
    return [
        lsp.CallHierarchyOutgoingCall(_item(context, name), _ranges(context, spans))
        for name, spans in parts.items()
    ]


def _item(context: Context, name: str) -> lsp.CallHierarchyItem:
    found = outline.category(context.snapshot.document, name)
    extent, head = _ranges(context, [found.span, found.head])
    uri = context.grammar_text.uri
    return lsp.CallHierarchyItem(name, symbol_kind(found), uri, extent, head, detail=found.detail)


def _ranges(context: Context, spans: list[Span]) -> list[lsp.Range]:
    return list(map(context.mapper(context.grammar_text).range, spans))
