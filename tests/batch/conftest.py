import pytest

from tests.batch.study import Study


@pytest.fixture
def study(tmp_path, monkeypatch):
    """A folder of inputs, which is also the working folder."""
    monkeypatch.chdir(tmp_path)
    return Study(tmp_path)
