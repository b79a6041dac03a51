import pytest

from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.model import InputError


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as the file s.csv, with options as keywords."""

    def read(content, **options):
        path = tmp_path / "s.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_problem(path, ReadOptions(**options))

    return read


@pytest.fixture
def refusal(read):
    """The message with which such a file is refused."""

    def refusal(content, **options):
        with pytest.raises(InputError) as raised:
            read(content, **options)
        return str(raised.value)

    return refusal


@pytest.fixture
def beside(tmp_path):
    """Write text as a companion file, and give its path."""

    def beside(text, name="c.csv"):
        (path := tmp_path / name).write_text(text, "utf-8")
        return path

    return beside
