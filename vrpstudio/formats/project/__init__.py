"""The project file, which holds a problem, its plan and the settings exactly.

docs/projects.md describes the format.
"""

from vrpstudio.formats.project.archive import SUFFIX, is_project
from vrpstudio.formats.project.parts import Outcome, Project, Snapshot, read_project, write_project

__all__ = [
    "SUFFIX",
    "Outcome",
    "Project",
    "Snapshot",
    "is_project",
    "read_project",
    "write_project",
]
