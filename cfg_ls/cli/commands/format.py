"""`cfg-ls format`."""

from cfg_ls.cli.arguments import Arguments
from cfg_ls.cli.inputs import for_each_file, open_grammar
from cfg_ls.cli.terminal import FAILURE, SUCCESS, show, show_grammar
from cfg_ls.ide.formatting import formatted
from cfg_ls.limits import CannotRunError
from cfg_ls.render.styled import line
from cfg_ls.sources.files import write_file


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
            show_grammar(lines)
        elif is_changed:
            write_file(file.path, file.source._replace(lines=lines))
        return SUCCESS

    return for_each_file(arguments, format_file)
