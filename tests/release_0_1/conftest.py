import pytest

from release_0_1.tools import unpack


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """A folder from 0.1.0's `init`, for its models and data. Tests share it, and only read."""
    return unpack("init", tmp_path_factory.mktemp("release"))


@pytest.fixture
def old_folder(tmp_path):
    """`old_folder("compare")` gives a copy of that stored folder, which the test may change."""
    return lambda name: unpack(name, tmp_path / f"old_{name}")
