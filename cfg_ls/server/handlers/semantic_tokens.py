"""Colours, for a range or a whole file."""

from lsprotocol import types as lsp

from cfg_ls import limits
from cfg_ls.ide import colours
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context


def register(server: Server) -> None:
    legend = lsp.SemanticTokensLegend(colours.KINDS, ["declaration"])
    server.answer(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _all_tokens, legend, can_wait=True)
    server.answer(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _some_tokens, legend)


def _all_tokens(context: Context, _: lsp.SemanticTokensParams) -> lsp.SemanticTokens | None:
    size = len(context.text.lines)
    return _tokens(context, range(size)) if size <= limits.FULLY_COLOURED_LINES else None


def _some_tokens(context: Context, params: lsp.SemanticTokensRangeParams) -> lsp.SemanticTokens:
    span = context.mapper().span(params.range)
    return _tokens(context, range(span.line, span.end_line + 1))


def _tokens(context: Context, lines: range) -> lsp.SemanticTokens:
    mapper = context.mapper()
    data: list[int] = []
    last_line = last_start = 0
    for span, kind, is_definition in colours.colours(context.view, lines):
        start, end = mapper.character(*span.start), mapper.character(*span.end)
        shift = start - last_start if span.line == last_line else start
        data += (span.line - last_line, shift, end - start, colours.KINDS.index(kind))
        data.append(int(is_definition))
        last_line, last_start = span.line, start
    return lsp.SemanticTokens(data)
