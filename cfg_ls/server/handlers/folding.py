"""`textDocument/foldingRange`."""

from lsprotocol import types as lsp

from cfg_ls.ide import outline
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_FOLDING_RANGE, _folding, can_wait=True)


def _folding(context: Context, _: lsp.FoldingRangeParams) -> list[lsp.FoldingRange]:
    folds = outline.folds(context.snapshot.document) if context.view.is_grammar else ()
    return [
        lsp.FoldingRange(first, last, kind=lsp.FoldingRangeKind.Comment if is_comment else None)
        for first, last, is_comment in folds
    ]
