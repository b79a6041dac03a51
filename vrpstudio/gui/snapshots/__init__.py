"""What if: named copies of the work, to compare side by side and return to."""

from vrpstudio.gui.snapshots.dialog import SnapshotsDialog

__all__ = ["SnapshotsDialog"]
