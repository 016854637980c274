import pytest


@pytest.fixture
def files(tmp_path):
    """Write files by their names, and return the path of the first."""

    def write(texts):
        for name, text in texts.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return tmp_path / next(iter(texts))

    return write
