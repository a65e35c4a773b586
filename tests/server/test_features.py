"""Each feature once over real standard input and output, with the capabilities of real editors."""

import pytest
import pytest_lsp
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tests.support.wire import SERVER

URI = "file:///grammars/owls.cfg"
FILE = lsp.TextDocumentIdentifier(URI)
TEXT = """\
S -> NP VP
NP -> '🦉' | NP 'and' NP | Lost
VP -> 'sing'
#> 🦉 and 🦉 and 🦉 sing
#> 🦉 sign
"""
WHOLE = lsp.Range(lsp.Position(0, 0), lsp.Position(5, 0))
ON_NP = lsp.Position(0, 5)


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig(server_command=SERVER))
async def client(lsp_client: pytest_lsp.LanguageClient):
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    capabilities.workspace.did_change_watched_files = None
    await lsp_client.initialize_session(lsp.InitializeParams(capabilities))
    item = lsp.TextDocumentItem(URI, "nltkcfg", 1, TEXT)
    lsp_client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    await lsp_client.wait_for_notification(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    yield
    await lsp_client.shutdown_session()


def columns(extent):
    return extent.start.line, extent.start.character, extent.end.character


async def run(client, name, **arguments):
    params = lsp.ExecuteCommandParams(f"cfg-ls.{name}", [{"uri": URI, **arguments}])
    return await client.workspace_execute_command_async(params)


async def test_diagnostics_hints_hover_and_lenses(client):
    found = {each.code: each for each in client.diagnostics[URI]}
    assert columns(found["undefined"].range) == (1, 27, 31)
    assert columns(found["test-failed"].range) == (4, 6, 10)
    assert found["left-recursive"].severity == lsp.DiagnosticSeverity.Information
    hints = await client.text_document_inlay_hint_async(lsp.InlayHintParams(FILE, WHOLE))
    assert (hints[0].label, hints[0].position) == ("✓ 2 parses", lsp.Position(3, 24))
    hover = await client.text_document_hover_async(lsp.HoverParams(FILE, lsp.Position(3, 0)))
    assert "Tree 1 of 2" in hover.contents.value and "┌" in hover.contents.value
    lens, *_ = await client.text_document_code_lens_async(lsp.CodeLensParams(FILE))
    params = lsp.ExecuteCommandParams(lens.command.command, lens.command.arguments)
    assert (await client.workspace_execute_command_async(params))["parses"] == 2
    assert "Tree 2 of 2" in client.messages[-1].message


async def test_commands(client):
    parsed = await run(client, "parse", sentence="🦉", start="NP")
    assert (parsed["trees"], parsed["text"]) == (["(NP 🦉)"], ["1 parse", "NP", "🦉"])
    traced = await run(client, "trace", line=3, parser="cky", offset=1, limit=2)
    assert len(traced["steps"]) == 2 and traced["truncated"] and traced["table"]
    tests = await run(client, "test")
    assert [(t["line"], t["parses"], t["passed"]) for t in tests] == [(4, 2, True), (5, 0, False)]
    assert (await run(client, "generate", limit=1))["sentences"] == ["🦉 sing"]
    assert (await run(client, "ambiguity"))["searchedUpTo"] == 6
    assert (await run(client, "coverage"))["phrasal"]["unused"][0]["rule"] == "NP -> Lost"
    with pytest.raises(JsonRpcException, match="Line 1 is not a test"):
        await run(client, "parse", line=0)


async def test_navigation(client):
    [definition] = await client.text_document_definition_async(lsp.DefinitionParams(FILE, ON_NP))
    assert columns(definition.range) == (1, 0, 2)
    params = lsp.ReferenceParams(lsp.ReferenceContext(False), FILE, ON_NP)
    references = await client.text_document_references_async(params)
    assert [columns(each.range) for each in references] == [(0, 5, 7), (1, 13, 15), (1, 22, 24)]
    params = lsp.DocumentHighlightParams(FILE, ON_NP)
    assert len(await client.text_document_document_highlight_async(params)) == 4
    symbols = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(FILE))
    assert [each.name for each in symbols] == ["S", "NP", "VP"]
    assert [
        s.name for s in await client.workspace_symbol_async(lsp.WorkspaceSymbolParams("v"))
    ] == ["VP"]
    params = lsp.CallHierarchyPrepareParams(FILE, ON_NP)
    [item] = await client.text_document_prepare_call_hierarchy_async(params)
    users = await client.call_hierarchy_incoming_calls_async(
        lsp.CallHierarchyIncomingCallsParams(item)
    )
    parts = await client.call_hierarchy_outgoing_calls_async(
        lsp.CallHierarchyOutgoingCallsParams(item)
    )
    assert ([u.from_.name for u in users], [p.to.name for p in parts]) == (["S", "NP"], ["NP"])
    [fold] = await client.text_document_folding_range_async(lsp.FoldingRangeParams(FILE))
    assert (fold.start_line, fold.end_line) == (3, 4)
    tokens = await client.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(FILE))
    assert list(tokens.data[:10]) == [0, 0, 1, 0, 1, 0, 2, 2, 5, 0]


async def test_edits(client):
    params = lsp.CompletionParams(FILE, lsp.Position(4, 8))
    items = (await client.text_document_completion_async(params)).items
    assert {(i.label, columns(i.text_edit.range)) for i in items} == {
        ("and", (4, 6, 8)),
        ("sing", (4, 6, 8)),
    }
    here = lsp.Range(lsp.Position(4, 7), lsp.Position(4, 7))
    params = lsp.CodeActionParams(
        FILE, here, lsp.CodeActionContext([], [lsp.CodeActionKind.QuickFix])
    )
    fix, *rest = await client.text_document_code_action_async(params)
    [change] = fix.edit.document_changes
    assert (change.text_document.version, change.edits[0].new_text) == (1, "sing")
    assert fix.is_preferred and {each.kind for each in rest} == {"quickfix"}
    prepared = await client.text_document_prepare_rename_async(lsp.PrepareRenameParams(FILE, ON_NP))
    assert prepared.placeholder == "NP"
    renamed = await client.text_document_rename_async(lsp.RenameParams(FILE, ON_NP, "DP"))
    assert len(renamed.document_changes[0].edits) == 4
    with pytest.raises(JsonRpcException, match="already a category"):
        await client.text_document_rename_async(lsp.RenameParams(FILE, ON_NP, "VP"))
    params = lsp.DocumentFormattingParams(FILE, lsp.FormattingOptions(4, True))
    assert [e.new_text for e in await client.text_document_formatting_async(params)] == [
        "S  -> NP VP"
    ]
