"""Quick fixes, refactorings and commands for a place in a file."""

from collections.abc import Iterator
from functools import partial

from lsprotocol import types as lsp

from cfg_ls.checks.finding import Fix
from cfg_ls.ide import code_actions
from cfg_ls.server.diagnostics import diagnostic
from cfg_ls.server.handlers.commands import command_for
from cfg_ls.server.state import Server
from cfg_ls.server.workspace import Context

_Kind = lsp.CodeActionKind
_CONVERSIONS = {
    "cnf": "Convert the grammar to Chomsky normal form",
    "no-left-recursion": "Remove all left recursion",
    "reduced": "Remove all useless symbols",
}


def register(server: Server) -> None:
    kinds = [_Kind.QuickFix, _Kind.Refactor, _Kind.Source, _Kind.SourceFixAll]
    server.answer(
        lsp.TEXT_DOCUMENT_CODE_ACTION, partial(_code_actions, server), lsp.CodeActionOptions(kinds)
    )


def _code_actions(
    server: Server, context: Context, params: lsp.CodeActionParams
) -> list[lsp.CodeAction] | list[lsp.Command]:
    only, view, mapper = params.context.only, context.view, context.mapper()
    span = mapper.span(params.range)
    if not server.capability("text_document.code_action.code_action_literal_support"):
        return list(_commands(context, span.line))

    def is_wanted(kind: _Kind) -> bool:
        names = (f"{getattr(each, 'value', each)}." for each in only or ())
        return not only or any(f"{kind.value}.".startswith(name) for name in names)

    def action(fix: Fix, kind: _Kind) -> lsp.CodeAction:
        edits = (context.grammar_text, fix.edits), (context.text, fix.test_edits)
        return lsp.CodeAction(fix.title, kind, edit=context.workspace_edit(*edits))

    found = []
    if is_wanted(_Kind.QuickFix):
        for fix, finding, is_preferred in code_actions.quick_fixes(view, span, context.tests):
            found.append(action(fix, _Kind.QuickFix))
            plain = diagnostic(finding, context.text.uri, mapper)
            found[-1].diagnostics = [server.protocol.structured(plain, lsp.Diagnostic)]
            found[-1].is_preferred = is_preferred or None
        found += [action(fix, _Kind.QuickFix) for fix in code_actions.attachments(context.suites)]
    if is_wanted(_Kind.Refactor):
        titles = {each.title for each in found}
        recordings = code_actions.recordings(view, span, context.buffer.shown_trees)
        found += [action(fix, _Kind.Refactor) for fix in recordings if fix.title not in titles]
    if is_wanted(_Kind.Source):
        found += [
            lsp.CodeAction(c.title, _Kind.Source, command=c) for c in _commands(context, span.line)
        ]
    # This one reads the whole file again, so it is worked out only when asked for by name.
    if only and is_wanted(_Kind.SourceFixAll) and view.is_grammar:
        found += [action(fix, _Kind.SourceFixAll) for fix in code_actions.fix_all(context.suites)]
    return found


def _commands(context: Context, line: int) -> Iterator[lsp.Command]:
    uri = context.text.uri
    if context.snapshot.examiner.refusal:
        return
    if context.view.test_at(line):
        yield command_for("Show the tree", "parse", uri, line=line)
        yield command_for("Show the parser's steps", "trace", uri, line=line)
        yield command_for("Run all tests", "test", uri)
    elif context.view.is_grammar:
        yield from (command_for(title, "convert", uri, to=to) for to, title in _CONVERSIONS.items())
