"""`textDocument/completion`."""

from lsprotocol import types as lsp

from cfg_ls.ide.completion import complete
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context

_COMPLETION_KINDS = {
    "category": lsp.CompletionItemKind.Class,
    "word": lsp.CompletionItemKind.Value,
    "feature": lsp.CompletionItemKind.Field,
    "setting": lsp.CompletionItemKind.Property,
    "value": lsp.CompletionItemKind.Value,
    "keyword": lsp.CompletionItemKind.Keyword,
}


def register(server: Server) -> None:
    triggers = lsp.CompletionOptions(trigger_characters=[" ", "@", "%", "[", "="])
    server.answer(lsp.TEXT_DOCUMENT_COMPLETION, _completion, triggers)


def _completion(context: Context, params: lsp.CompletionParams) -> lsp.CompletionList | None:
    is_unprompted = bool(params.context and params.context.trigger_character in (" ", "[", "="))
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
