"""Findings as LSP diagnostics."""

from cfg_ls.checks.finding import Finding
from cfg_ls.server.mapper import Mapper
from cfg_ls.syntax.spans import Span
from cfg_ls.views.json_types import Json

_SEVERITIES = {"error": 1, "warning": 2, "information": 3, "hint": 4}
_UNNECESSARY = 1


def diagnostic(finding: Finding, uri: str, mapper: Mapper) -> Json:
    """Plain JSON: hundreds go out after each keystroke, and lsprotocol's classes are slow."""
    result: Json = {
        "range": plain_range(finding.span, mapper),
        "severity": _SEVERITIES[finding.severity],
        "code": finding.code,
        "source": "cfg-ls",
        "message": finding.message,
    }
    if finding.is_faded:
        result["tags"] = [_UNNECESSARY]
    if finding.cause:
        location = {"uri": uri, "range": plain_range(finding.cause.span, mapper)}
        result["relatedInformation"] = [{"location": location, "message": finding.cause.message}]
    return result


def plain_range(span: Span, mapper: Mapper) -> Json:
    line, column, end_line, end_column = span
    return {
        "start": {"line": line, "character": mapper.character(line, column)},
        "end": {"line": end_line, "character": mapper.character(end_line, end_column)},
    }
