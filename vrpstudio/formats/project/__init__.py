"""The project file, which holds a problem, its plan and the settings exactly.

docs/projects.md describes the format.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from vrpstudio.formats.project.archive import SUFFIX as SUFFIX
from vrpstudio.formats.project.archive import Damage, TooNew, pack, unpack
from vrpstudio.formats.project.archive import is_project as is_project
from vrpstudio.formats.project.codec import REQUIRED, Decoder, Encoder, Slot, slots_of
from vrpstudio.formats.project.lengths import TooLong
from vrpstudio.model import InputError, Itinerary, Plan, Problem, evaluate
from vrpstudio.model.plan import SearchReport
from vrpstudio.model.setup import KnownPlace, Origin
from vrpstudio.system.collecting import collector_paused


@dataclass(frozen=True)
class Outcome:
    """What is known of a plan that judging its routes again would not tell."""

    seconds: float = 0.0
    remark: str = ""
    uneven: tuple[Itinerary, ...] | None = None
    edited: bool = False
    """Whether the problem has changed since the plan was solved."""
    untidy: tuple[Itinerary, ...] | None = None
    search: SearchReport | None = None


@dataclass(frozen=True)
class Snapshot:
    """A problem and its routes, kept under a name to compare with or return to."""

    name: str
    problem: Problem
    itineraries: tuple[Itinerary, ...] | None = None
    outcome: Outcome = Outcome()

    @classmethod
    def of(cls, name: str, work: Plan | Problem, edited: bool = False) -> Self:
        project = Project.of(work, edited=edited)
        return cls(name, project.problem, project.itineraries, project.outcome)

    def plan(self) -> Plan | None:
        return Project(self.problem, self.itineraries, outcome=self.outcome).plan()


@dataclass(frozen=True)
class Project:
    """Each field is a part of the file, `<field>.json`, and is left out while at its default.

    To add an optional part, add an annotated field with a default.
    """

    problem: Problem
    itineraries: tuple[Itinerary, ...] | None = None
    """None if there is no plan."""
    settings: dict[str, Any] = field(default_factory=dict)
    """By the names of `solving.Settings`."""
    outcome: Outcome = Outcome()
    snapshots: tuple[Snapshot, ...] = ()
    origin: Origin = field(default_factory=Origin)
    """Of its stops, only those that have been edited since they were read."""
    known: tuple[KnownPlace, ...] = ()
    """Only in a set-up."""
    unread: tuple[str, ...] = ()
    """No part itself: the names of those that the file held and this version does not know."""

    @classmethod
    def of(
        cls, work: Plan | Problem, settings: Mapping[str, Any] | None = None, edited: bool = False
    ) -> Self:
        if isinstance(work, Problem):
            return cls(work, settings=dict(settings or {}))
        uneven = work.uneven.itineraries if work.uneven else None
        untidy = work.untidy.itineraries if work.untidy else None
        outcome = Outcome(work.seconds, work.remark, uneven, edited, untidy, work.search)
        return cls(work.problem, work.itineraries, dict(settings or {}), outcome)

    def with_origin(self, origin: Origin) -> Self:
        """A stop that has been deleted leaves no trace."""
        now = {stop.id: stop for stop in self.problem.stops}
        edited = (
            old for old in origin.stops if (new := now.get(old.id, old)) is not old and new != old
        )
        return replace(self, origin=replace(origin, stops=tuple(edited)))

    def as_read(self) -> Origin:
        """With every stop."""
        edited = {stop.id: stop for stop in self.origin.stops}
        return replace(self.origin, stops=tuple(edited.get(s.id, s) for s in self.problem.stops))

    def plan(self) -> Plan | None:
        """The routes, judged anew: no figure is taken from the file on trust."""
        if self.itineraries is None:
            return None
        outcome = self.outcome
        return replace(
            evaluate(self.problem, self.itineraries),
            seconds=outcome.seconds,
            remark=outcome.remark,
            search=outcome.search,
            uneven=None if outcome.uneven is None else evaluate(self.problem, outcome.uneven),
            untidy=None if outcome.untidy is None else evaluate(self.problem, outcome.untidy),
        )


def write_project(project: Project, path: Path | str) -> None:
    """Whole or not at all. Raises InputError."""
    encoder = Encoder()
    try:
        parts = {
            f"{name}.json": encoder.part(name, getattr(project, name))
            for name, slot in _parts().items()
            if not slot.is_default(getattr(project, name))
        }
    except TooLong as excess:
        raise InputError(f"{Path(path).name} cannot be saved: {excess}. Delete some.") from None
    pack(parts | encoder.matrices, Path(path))


def read_project(path: Path | str) -> Project:
    """Raises InputError."""
    path = Path(path)
    try:
        return _decoded(unpack(path), path.parent)
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise InputError(f"{path} cannot be read: {reason}. Check the name.") from None
    except TooNew as sign:
        raise InputError(
            f"{path.name} is from a newer version of VRP Studio: {sign}. "
            "Update VRP Studio to open it."
        ) from None
    except TooLong as excess:
        raise InputError(f"{path.name} is too large to open: {excess}.") from None
    except Damage as damage:
        raise InputError(
            f"{path.name} is damaged: {damage}. Open another copy, or the file it was made from."
        ) from None


@collector_paused()
def _decoded(parts: Mapping[str, bytes], folder: Path) -> Project:
    decoder, fields = Decoder(parts, folder), {}
    for name, slot in _parts().items():
        if f"{name}.json" in parts:
            fields[name] = decoder.part(f"{name}.json", slot.annotation)
        elif slot.default is REQUIRED:
            raise Damage(f"it has no {name}.json")
    return Project(**fields, unread=tuple(sorted(decoder.unread)))


def _parts() -> dict[str, Slot]:
    return {name: slot for name, slot in slots_of(Project).items() if name != "unread"}
