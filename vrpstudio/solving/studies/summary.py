"""What a study of several problems adds up to, in the figures that papers print."""

from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from vrpstudio.solving.studies.runs import Curve
from vrpstudio.solving.studies.standings import BLANK, Standing, gap, percent

HEADERS = ("Method", "Files", "Time", "Best gap", "Mean gap", "Spread", "Reached", "Always")
WHOLE = "All files"


class Results(NamedTuple):
    """Of one problem."""

    name: str
    standings: Sequence[Standing]
    set: str = ""


class Overall(NamedTuple):
    """A method's means over the files on which it has a gap. Gaps are in percent."""

    label: str
    algorithm: str
    files: int
    seconds: float
    best_gap: float
    mean_gap: float
    spread: float | None
    """The standard deviation over seeds, as a share of the yardstick."""
    reached: int
    """On how many files its best run equals or beats the yardstick."""
    always: int
    """On how many every run does."""
    equal: int
    """On how many its best run has the yardstick's very value."""
    absolute_gap: float
    """Of its best runs, so that errors above and below a paper's values do not cancel."""

    @property
    def cells(self) -> tuple[str, ...]:
        """Under `HEADERS`."""
        gaps = map(percent, (self.best_gap, self.mean_gap))
        spread = BLANK if self.spread is None else percent(self.spread)
        counts = str(self.reached), str(self.always)
        return self.label, str(self.files), f"{self.seconds:.2f} s", *gaps, spread, *counts


def by_method(study: Iterable[Results]) -> dict[str, list[Standing]]:
    """By label, the standings that have a gap."""
    methods: dict[str, list[Standing]] = {}
    for standing in (each for results in study for each in results.standings):
        if standing.best_gap is not None and standing.mean_gap is not None:
            methods.setdefault(standing.label, []).append(standing)
    return methods


def sets_of(study: Sequence[Results]) -> dict[str, Sequence[Results]]:
    """Each set, where they part the files into groups; and last the whole study."""
    sets: dict[str, list[Results]] = {}
    for results in study:
        sets.setdefault(results.set, []).append(results)
    return {**(sets if 1 < len(sets) < len(study) else {}), WHOLE: study}


def overall(study: Iterable[Results]) -> list[Overall]:
    """The best first."""
    means = map(_overall, by_method(study).values())
    return sorted(means, key=lambda each: (-each.files, each.mean_gap))


def _overall(own: Sequence[Standing]) -> Overall:
    best_gaps = [each.best_gap or 0.0 for each in own]
    spreads = [
        100 * each.spread / abs(each.yardstick)
        for each in own
        if each.spread is not None and each.yardstick
    ]
    return Overall(
        own[0].label,
        own[0].algorithm,
        files=len(own),
        seconds=fmean(each.seconds for each in own),
        best_gap=fmean(best_gaps),
        mean_gap=fmean(each.mean_gap or 0.0 for each in own),
        spread=fmean(spreads) if spreads else None,
        reached=sum(each.reached > 0 for each in own),
        always=sum(each.reached == len(each.trials) for each in own),
        equal=sum(each.equals(each.best) for each in own),
        absolute_gap=fmean(map(abs, best_gaps)),
    )


def gap_curve(own: Iterable[Standing]) -> Curve:
    """The mean gap of a method's runs against time, from when every one of them has a plan.

    A run that has ended keeps its last gap.
    """
    curves = [
        np.array(
            [(at, gap(value, each.yardstick, each.objective)) for at, value in run.curve], float
        )
        for each in own
        for run in each.trials
        if run.feasible and run.curve and each.yardstick
    ]
    if not curves:
        return ()
    events = np.concatenate([np.c_[c[:, 0], np.diff(c[:, 1], prepend=0)] for c in curves])
    events = events[events[:, 0].argsort(kind="stable")]
    means = dict(zip(events[:, 0].tolist(), events[:, 1].cumsum() / len(curves), strict=True))
    since = max(curve[0, 0] for curve in curves)
    return tuple((at, float(mean)) for at, mean in means.items() if at >= since)
