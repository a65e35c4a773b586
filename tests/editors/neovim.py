"""A real headless Neovim. A failing Lua assertion fails the test."""

import json
import os
import subprocess
import sysconfig
from pathlib import Path

from tests.support.shared import ROOT
from tests.support.wire import SERVER

NVIM = Path(sysconfig.get_path("scripts")) / "nvim"
GRAMMAR = """\
S -> NP VP
NP -> 'Ada' | NP 'and' NP
VP -> 'sings' | 'hums'
Lost -> 'é' | 'é'
#> Ada and Ada and Ada sings
#> Ada sigs
"""


def run_neovim(folder, script, server=SERVER, init=ROOT / "editors/nvim/try.lua", **environment):
    (folder / "script.lua").write_text(script, encoding="utf-8")
    command = [NVIM, "--clean", "--headless", "-n", "-u", init, "--cmd", "set lines=24 columns=80"]
    command += ["--cmd", f"let g:cfg_ls = {json.dumps({'cmd': server})}"] if server else []
    command += ["-c", f"luafile {Path(__file__).with_name('neovim_support.lua')}"]
    command += ["-c", "lua run_and_quit('script.lua')"]
    homes = {f"XDG_{name}_HOME": str(folder / name) for name in ("STATE", "DATA")}
    done = subprocess.run(
        command, cwd=folder, env=os.environ | homes | environment, capture_output=True, timeout=300
    )
    output = done.stderr.decode()
    assert done.returncode == 0 and "stack traceback" not in output, output
