import pytest

from tests.support.wire import Wire


@pytest.fixture
def wire():
    with Wire() as running:
        yield running
    assert "Traceback" not in running.log, running.log
