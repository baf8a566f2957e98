import pytest


@pytest.fixture(scope="session")
def paths(tmp_path_factory):
    """A checkpoint that the tests share, so that each path is walked once."""
    return {"checkpoint": tmp_path_factory.mktemp("paths"), "jobs": 1}
