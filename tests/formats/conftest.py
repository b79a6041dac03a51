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
