"""Whether two methods differ by more than chance: Wilcoxon's tests, two-sided."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from vrpstudio.model.words import counted
from vrpstudio.solving.studies.standings import Standing, gap
from vrpstudio.solving.studies.summary import Results

LEVEL = 0.05
DECIMALS = 9  # of a gap, so that sums in another order still tie


class Wilcoxon(NamedTuple):
    first: str
    second: str
    test: str
    """ "signed-rank", over the files' mean gaps; or on one file "rank-sum", over the runs."""
    size: int
    """How many files, or runs, went into it."""
    statistic: float | None
    p: float | None
    """None if there is nothing to test."""
    better: str | None
    """The one whose gaps rank lower."""

    @property
    def text(self) -> str:
        between = f"{self.first} and {self.second}"
        over = counted(self.size, "file" if self.test == "signed-rank" else "run")
        if self.p is None:
            why = (
                f"their results over {over} are the same" if self.size else "there are too few runs"
            )
            return f"No Wilcoxon test between {between}: {why}."
        verdict = f"{self.better} is better" if self.p < LEVEL else "no significant difference"
        return (
            f"Wilcoxon {self.test} test between {between}, over {over}: "
            f"p = {self.p:.2g}, so {verdict} at the {LEVEL:.0%} level."
        )


def wilcoxon(study: Sequence[Results], first: str, second: str) -> Wilcoxon:
    """Of the methods with these labels, on the files where both have a gap."""
    found = ({s.label: s for s in each.standings if s.mean_gap is not None} for each in study)
    pairs = [(both[first], both[second]) for both in found if {first, second} <= both.keys()]
    if len(pairs) == 1:
        return _rank_sum(*pairs[0])
    differences = [round(fmean(_gaps(a)) - fmean(_gaps(b)), DECIMALS) for a, b in pairs]
    if not (differences := [each for each in differences if each]):
        return Wilcoxon(first, second, "signed-rank", len(pairs), None, None, None)
    import scipy.stats as stats  # half a second to import

    result, ranks = stats.wilcoxon(differences), stats.rankdata([abs(d) for d in differences])
    lean = sum(rank if d > 0 else -rank for rank, d in zip(ranks, differences, strict=True))
    figures = float(result.statistic), float(result.pvalue)
    return Wilcoxon(
        first, second, "signed-rank", len(pairs), *figures, _better(first, second, lean)
    )


def _rank_sum(one: Standing, other: Standing) -> Wilcoxon:
    """The same seed means nothing to two methods, so their runs are not pairs."""
    these, those, labels = _gaps(one), _gaps(other), (one.label, other.label)
    size = len(these) + len(those) if min(len(these), len(those)) > 1 else 0
    if not size or len({*these, *those}) == 1:
        return Wilcoxon(*labels, "rank-sum", size, None, None, None)
    import scipy.stats as stats

    result = stats.mannwhitneyu(these, those)
    statistic, p = float(result.statistic), float(result.pvalue)
    better = _better(*labels, statistic - len(these) * len(those) / 2)
    return Wilcoxon(*labels, "rank-sum", size, statistic, p, better)


def _gaps(standing: Standing) -> list[float]:
    gaps = (gap(value, standing.yardstick, standing.objective) for value in standing.values)
    return [round(each or 0.0, DECIMALS) for each in gaps]


def _better(first: str, second: str, lean: float) -> str | None:
    return None if not lean else first if lean < 0 else second
