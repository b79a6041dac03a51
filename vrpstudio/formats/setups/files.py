"""A set-up's file is a project with no stops, so any project can serve as a set-up."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from vrpstudio.formats.project import Project, is_project, read_project, write_project
from vrpstudio.formats.project.archive import SETUP_SUFFIX as SETUP_SUFFIX
from vrpstudio.formats.setups.learning import learnt
from vrpstudio.model import InputError
from vrpstudio.model.setup import Origin, Setup


def is_setup(path: Path) -> bool:
    return path.suffix.lower() == SETUP_SUFFIX


def read_setup(path: str | PathLike[str]) -> Setup:
    """Raises InputError."""
    path = Path(path)
    if path.is_file() and not is_project(path):
        raise InputError(f"{path.name} is not a set-up: choose a saved set-up or a project.")
    project = read_project(path)
    saved = Setup(path.stem, project.problem, project.known)
    routes = project.itineraries or ()
    return learnt(saved, project.problem, routes, project.as_read(), project.settings)


def write_setup(setup: Setup, path: Path) -> None:
    """Whole or not at all, and never over a file that it could not read in full."""
    if path.exists():
        try:
            existing = read_project(path)
        except InputError as error:
            raise InputError(f"The set-up was not saved, as {error}") from None
        if existing.unread or existing.problem.stops:
            what = "has parts from a newer version" if existing.unread else "is a day's project"
            raise InputError(
                f"The set-up was not saved, as {path.name} {what}: choose another name."
            )
    base = replace(setup.base, name=path.stem)
    origin, settings = Origin(roles=setup.roles), dict(setup.settings)
    write_project(Project(base, settings=settings, origin=origin, known=setup.places), path)
