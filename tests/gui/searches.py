"""Listening in on the searches that the window starts."""

from vrpstudio.gui.tasks import worker
from vrpstudio.solving import solve


def record_searches(monkeypatch):
    """A list that gains the settings and starting routes of each search."""
    calls = []

    def spy(problem, settings, *, start, **others):
        calls.append((settings, start))
        return solve(problem, settings, start=start, **others)

    monkeypatch.setattr(worker, "solve", spy)
    return calls
