"""Where a symbol is defined and used."""

from lsprotocol import types as lsp

from cfg_ls.grammar.rules import Symbol
from cfg_ls.ide import navigation
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context
from cfg_ls.syntax.occurrences import FeatureSymbol


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_DEFINITION, _definition)
    server.answer(lsp.TEXT_DOCUMENT_REFERENCES, _references)
    server.answer(lsp.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, _highlights)


def symbol_under(context: Context, position: lsp.Position) -> Symbol | FeatureSymbol | None:
    found = navigation.symbol_at(context.view, context.mapper().position(position))
    return found.symbol if found else None


def _definition(context: Context, params: lsp.DefinitionParams) -> list[lsp.Location] | None:
    if (symbol := symbol_under(context, params.position)) is None:
        return None
    spans = navigation.definitions(context.snapshot.document, symbol)
    return [context.location(context.grammar_text, span) for span in spans]


def _references(context: Context, params: lsp.ReferenceParams) -> list[lsp.Location] | None:
    if (symbol := symbol_under(context, params.position)) is None:
        return None
    return [
        context.location(context.text_of(suite), occurrence.span)
        for suite in context.suites
        for occurrence in navigation.occurrences_in(suite.view, symbol)
        if params.context.include_declaration or not occurrence.is_definition
    ]


def _highlights(
    context: Context, params: lsp.DocumentHighlightParams
) -> list[lsp.DocumentHighlight] | None:
    if (symbol := symbol_under(context, params.position)) is None:
        return None
    kinds = lsp.DocumentHighlightKind
    return [
        lsp.DocumentHighlight(context.mapper().range(span), kinds.Write if defines else kinds.Read)
        for _, span, defines in navigation.occurrences_in(context.view, symbol)
    ]
