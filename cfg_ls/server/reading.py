"""Requests that show something about the text: hints, hover, completion, lenses, colours."""

from functools import partial

from lsprotocol import types as lsp

from cfg_ls import limits
from cfg_ls.ide import colours, outline
from cfg_ls.ide.completion import complete
from cfg_ls.ide.hover import hover
from cfg_ls.render.markdown import as_plain_text
from cfg_ls.server.analysis import QUICK_STEPS
from cfg_ls.server.commands import command_for
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context
from cfg_ls.syntax.spans import Position
from cfg_ls.views.test_report import hint_for
from cfg_ls.work import stop_if_cancelled

_COMPLETION_KINDS = {
    "category": lsp.CompletionItemKind.Class,
    "word": lsp.CompletionItemKind.Value,
    "setting": lsp.CompletionItemKind.Property,
    "value": lsp.CompletionItemKind.Value,
    "keyword": lsp.CompletionItemKind.Keyword,
}


def register(server: Server) -> None:
    legend = lsp.SemanticTokensLegend(colours.KINDS, ["declaration"])
    triggers = lsp.CompletionOptions(trigger_characters=[" ", "@", "%"])
    server.answer(lsp.TEXT_DOCUMENT_INLAY_HINT, partial(_inlay_hints, server))
    server.answer(lsp.TEXT_DOCUMENT_HOVER, partial(_hover, server))
    server.answer(lsp.TEXT_DOCUMENT_COMPLETION, _completion, triggers)
    server.answer(lsp.TEXT_DOCUMENT_CODE_LENS, _code_lenses)
    server.answer(lsp.TEXT_DOCUMENT_FOLDING_RANGE, _folding, can_wait=True)
    server.answer(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _all_tokens, legend, can_wait=True)
    server.answer(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _some_tokens, legend)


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


def _hover(server: Server, context: Context, params: lsp.HoverParams) -> lsp.Hover | None:
    found = hover(context.view, context.mapper().position(params.position))
    if found is None:
        return None
    markdown, span = found
    content = lsp.MarkupContent(lsp.MarkupKind.Markdown, markdown)
    if content.kind not in (server.capability("text_document.hover.content_format") or ()):
        content = lsp.MarkupContent(lsp.MarkupKind.PlainText, as_plain_text(markdown))
    return lsp.Hover(content, context.mapper().range(span))


def _completion(context: Context, params: lsp.CompletionParams) -> lsp.CompletionList | None:
    is_unprompted = bool(params.context and params.context.trigger_character == " ")
    found = complete(context.view, context.mapper().position(params.position), is_unprompted)
    if found is None:
        return None
    extent = context.mapper().range(found.span)
    items = [
        lsp.CompletionItem(
            label,
            kind=_COMPLETION_KINDS[kind],
            detail=detail or None,
            text_edit=lsp.TextEdit(extent, label + suffix),
        )
        for label, kind, detail, suffix in found.candidates
    ]
    return lsp.CompletionList(is_incomplete=found.is_partial, items=items)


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


def _folding(context: Context, _: lsp.FoldingRangeParams) -> list[lsp.FoldingRange]:
    folds = outline.folds(context.snapshot.document) if context.view.is_grammar else ()
    return [
        lsp.FoldingRange(first, last, kind=lsp.FoldingRangeKind.Comment if is_comment else None)
        for first, last, is_comment in folds
    ]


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
