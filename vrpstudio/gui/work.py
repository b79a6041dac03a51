"""The open work at one moment: as undo keeps it, and as a project does."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from vrpstudio.formats.project import Project, Snapshot
from vrpstudio.model import Itinerary, Plan, Problem
from vrpstudio.model.setup import Origin


@dataclass(frozen=True)
class State:
    problem: Problem | None = None
    plan: Plan | None = None
    baseline: Plan | None = None
    """The last solved plan before this one, which the figures are compared with."""
    edited: bool = False
    """Whether the problem has changed since `plan` was solved."""
    set_aside: tuple[Itinerary, ...] = ()
    """The routes while a depot has no position, without which they cannot be evaluated."""
    origin: Origin = field(default_factory=Origin)


@dataclass(frozen=True)
class Work:
    """All that a project keeps, at one moment. It can be handed to another thread."""

    problem: Problem
    plan: Plan | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    edited: bool = False
    snapshots: tuple[Snapshot, ...] = ()
    origin: Origin = field(default_factory=Origin)

    def project(self) -> Project:
        project = Project.of(self.plan or self.problem, self.settings, self.edited)
        return replace(project, snapshots=self.snapshots).with_origin(self.origin)
