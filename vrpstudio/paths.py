"""Where the files that ship with the application are."""

from pathlib import Path


def _shipped(name: str) -> Path:
    """A wheel keeps the folder inside the package; a checkout keeps it one level up."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


RESOURCES = _shipped("resources")
INSTANCES = _shipped("instances")
