from functools import partial

import pytest

from tests.editors.browser import chromium
from tests.editors.neovim import GRAMMAR, run_neovim
from tests.editors.vscode import Window, code_server, write_settings


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def installation(tmp_path_factory):
    home = tmp_path_factory.mktemp("vscode")
    with code_server(home) as port:
        yield home, port


@pytest.fixture
def open_file(browser, installation, tmp_path):
    windows = []

    def opening(name, text, **settings):
        write_settings(installation[0], **settings)
        (tmp_path / name).write_text(text)
        windows.append(Window(browser, installation[1], tmp_path / name))
        return windows[-1]

    yield opening
    for window in windows:
        window.capture(tmp_path.name)
        window.close()


@pytest.fixture
def neovim(tmp_path):
    (tmp_path / "owls.cfg").write_text(GRAMMAR, encoding="utf-8")
    return partial(run_neovim, tmp_path)
