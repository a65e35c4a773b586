"""`cfg-ls convert` and `format`."""

import sys
from collections.abc import Sequence

from cfg_ls.cli.arguments import Arguments
from cfg_ls.cli.inputs import for_each_file, open_grammar
from cfg_ls.cli.terminal import FAILURE, SUCCESS, Progress, show, tell
from cfg_ls.ide.convert import convert as converted
from cfg_ls.ide.formatting import formatted
from cfg_ls.limits import CannotRunError
from cfg_ls.render.styled import line
from cfg_ls.sources.files import write_file


def convert(arguments: Arguments) -> int:
    file = open_grammar(arguments.files[0], arguments)
    lines, notes = converted(file.snapshot.document, arguments.to)
    _print_grammar(lines)
    for note in notes:
        tell(note)
    return SUCCESS


def format_files(arguments: Arguments) -> int:
    def format_file(name: str) -> int:
        file = open_grammar(name, arguments)
        if foreign := file.snapshot.document.foreign_format:
            raise CannotRunError(f"{file.name}: {foreign.message}")
        lines = formatted(file.snapshot.document)
        is_changed = lines != file.source.lines
        if arguments.check:
            show([line(f"{file.name} is not formatted")] * is_changed)
            return FAILURE if is_changed else SUCCESS
        if file.path is None:
            _print_grammar(lines)
        elif is_changed:
            write_file(file.path, file.source._replace(lines=lines))
        return SUCCESS

    return for_each_file(arguments, format_file)


def _print_grammar(lines: Sequence[str]) -> None:
    Progress.clear()
    is_open = lines[-1] and not lines[-1].rstrip().endswith("\\")
    sys.stdout.write("\n".join(lines) + "\n" * bool(is_open))
