"""What a method's runs on one problem add up to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from vrpstudio.model import Objective
from vrpstudio.model.words import counted
from vrpstudio.solving.studies.methods import assignments
from vrpstudio.solving.studies.runs import RunResult

HEADERS = (
    "Method",
    "Runs",
    "Best",
    "Mean",
    "Spread",
    "Time",
    "Best gap",
    "Mean gap",
    "Reached",
    "Iterations",
)
BLANK = "–"
SAME = 0.005, 1e-4  # and as a share, if that is less: best values are published to two decimals


@dataclass(frozen=True)
class Standing:
    """A plan that leaves out required stops is cheap for no merit, so it is in no figure."""

    label: str
    trials: tuple[RunResult, ...]
    """The best first."""
    objective: Objective
    yardstick: float | None
    """The value that gaps are measured from."""

    @property
    def algorithm(self) -> str:
        return self.trials[0].algorithm

    @property
    def values(self) -> list[float]:
        return [trial.value for trial in self.trials if trial.feasible]

    @property
    def best(self) -> float | None:
        return self.values[0] if self.values else None

    @property
    def mean(self) -> float | None:
        return fmean(self.values) if self.values else None

    @property
    def spread(self) -> float | None:
        """The sample standard deviation, which takes two runs."""
        return stdev(self.values) if len(self.values) > 1 else None

    @property
    def seconds(self) -> float:
        return fmean(trial.seconds for trial in self.trials)

    @property
    def best_gap(self) -> float | None:
        return gap(self.best, self.yardstick, self.objective)

    @property
    def mean_gap(self) -> float | None:
        return gap(self.mean, self.yardstick, self.objective)

    @property
    def reached(self) -> int:
        """How many runs equal or beat the yardstick."""
        return sum(self.reaches(value) for value in self.values)

    def reaches(self, value: float | None) -> bool:
        if value is None or self.yardstick is None:
            return False
        return _sense(self.objective) * (value - self.yardstick) < 0 or self.equals(value)

    def equals(self, value: float | None) -> bool:
        if value is None or self.yardstick is None:
            return False
        return abs(value - self.yardstick) <= min(SAME[0], SAME[1] * abs(self.yardstick))

    @property
    def iterations(self) -> float:
        return fmean(trial.iterations for trial in self.trials)

    @property
    def cut_short(self) -> int:
        """How many runs ended before the method's own stopping rule was met."""
        return sum(trial.cut_short for trial in self.trials)

    @property
    def haste(self) -> str:
        """Says so, if any did."""
        if not (short := [trial for trial in self.trials if trial.cut_short]):
            return ""
        done = counted(round(fmean(trial.iterations for trial in short)), "iteration")
        planned = max(trial.planned or 0 for trial in short)
        runs = f"{len(short)} of {counted(len(self.trials), 'run')}"
        return (
            f"{runs} ended before its stopping rule, after {'about ' * (len(short) > 1)}{done}"
            + (f" of {planned:,}" if planned else "")
        )

    @property
    def findings(self) -> str:
        """What else its best run found, as in "alpha=0.8"."""
        return assignments(self.trials[0].figures)

    @property
    def runs(self) -> str:
        """ "3", or "2 of 3" if one is in no figure."""
        good, made = len(self.values), len(self.trials)
        return f"{made}" if good == made else f"{good} of {made}"

    @property
    def shortfall(self) -> str:
        """Why some runs are in no figure. Empty if all are."""
        if not (bad := [trial for trial in self.trials if not trial.feasible]):
            return ""
        least, most = min(trial.missed for trial in bad), max(trial.missed for trial in bad)
        stops = f"{'up to ' * (least < most)}{counted(most, 'stop')}"
        return f"{counted(len(bad), 'run')} {f'left {stops} unserved' if most else 'broke a rule'}"


def gap(value: float | None, yardstick: float | None, objective: Objective) -> float | None:
    """In percent of the yardstick. More than 0 is worse, whether it is more cost or less profit."""
    if value is None or yardstick is None:
        return None
    if not yardstick:
        return None if value else 0.0
    return 100 * _sense(objective) * (value - yardstick) / abs(yardstick) + 0.0


def standings(
    trials: Iterable[RunResult], objective: Objective, reference: float | None = None
) -> list[Standing]:
    """One for each method, the best first. With no reference, gaps are to the best run of all."""
    sense = _sense(objective)
    ranked = sorted(trials, key=lambda t: (not t.feasible, t.missed, sense * t.value, t.seed))
    if reference is None and ranked and ranked[0].feasible:
        reference = ranked[0].value
    by_method: dict[str, list[RunResult]] = {}
    for trial in ranked:
        by_method.setdefault(trial.label, []).append(trial)

    def merit(own: Sequence[RunResult]) -> tuple[float, ...]:
        best, mean = own[0], fmean(trial.value for trial in own)
        return not best.feasible, best.missed, round(sense * best.value, 6), sense * mean

    return [
        Standing(own[0].label, tuple(own), objective, reference)
        for own in sorted(by_method.values(), key=merit)
    ]


def _sense(objective: Objective) -> int:
    return -1 if objective == Objective.PROFIT else 1


def cells(standing: Standing) -> tuple[str, ...]:
    """Under `HEADERS`. A star marks runs that were cut short."""
    figures = standing.best, standing.mean, standing.spread
    return (
        standing.label,
        standing.runs,
        *(BLANK if figure is None else f"{figure:,.2f}" for figure in figures),
        f"{standing.seconds:.2f} s",
        percent(standing.best_gap),
        percent(standing.mean_gap),
        f"{standing.reached} of {len(standing.trials)}",
        f"{standing.iterations:,.0f}" + "*" * bool(standing.cut_short),
    )


def percent(gap: float | None) -> str:
    return BLANK if gap is None else f"{round(gap, 2) + 0.0:.2f}%"
