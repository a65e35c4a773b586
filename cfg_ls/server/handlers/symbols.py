"""The outline of a file, and the search for a category in all grammars."""

from collections.abc import Iterable
from functools import partial
from itertools import islice

from lsprotocol import types as lsp

from cfg_ls import limits
from cfg_ls.ide import outline
from cfg_ls.server.state import Server
from cfg_ls.server.threads import in_thread
from cfg_ls.server.workspace import Context


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL, partial(_outline, server), can_wait=True)

    @server.feature(lsp.WORKSPACE_SYMBOL)
    async def search(params: lsp.WorkspaceSymbolParams) -> list[lsp.SymbolInformation]:
        contexts = [Context(server.files, each, each) for each in server.files.grammars()]
        found = (symbol for context in contexts for symbol in _flat_symbols(context, params.query))
        return await in_thread(lambda: list(islice(found, limits.COMPLETIONS)))


def _outline(server: Server, context: Context, _: lsp.DocumentSymbolParams) -> list[object]:
    if not context.view.is_grammar:
        return []
    if not server.capability("text_document.document_symbol.hierarchical_document_symbol_support"):
        return list(_flat_symbols(context, ""))
    mapper = context.mapper()
    return [
        lsp.DocumentSymbol(
            each.name,
            symbol_kind(each),
            mapper.range(each.span),
            mapper.range(each.head),
            each.detail,
        )
        for each in outline.categories(context.snapshot.document)
    ]


def _flat_symbols(context: Context, query: str) -> Iterable[lsp.SymbolInformation]:
    for each in outline.categories(context.snapshot.document, query):
        location = context.location(context.grammar_text, each.span)
        yield lsp.SymbolInformation(location=location, name=each.name, kind=symbol_kind(each))


def symbol_kind(category: outline.Category) -> lsp.SymbolKind:
    return lsp.SymbolKind.Constant if category.is_lexical else lsp.SymbolKind.Class
