"""Where the files that ship with the application are, and where it keeps what it can remake."""

from pathlib import Path

from vrpsolvers.cache import cache_root as cache_root


def _shipped(name: str) -> Path:
    """A wheel keeps the folder inside the package; a checkout keeps it one level up.

    In a macOS application it is reached by a link.
    """
    package = Path(__file__).resolve().parents[1]
    return (package / name if (package / name).is_dir() else package.parent / name).resolve()


RESOURCES = _shipped("resources")
INSTANCES = _shipped("instances")
DOCS = _shipped("docs")
