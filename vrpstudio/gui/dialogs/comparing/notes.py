"""What is said under a comparison's table, in the window and in a file."""

from collections.abc import Mapping, Sequence

from vrpstudio.model.words import amount, counted
from vrpstudio.solving import ALGORITHMS
from vrpstudio.solving.studies.methods import Method, written
from vrpstudio.solving.studies.significance import LEVEL, wilcoxon
from vrpstudio.solving.studies.standings import Standing
from vrpstudio.solving.studies.summary import Results

FEWEST_SEEDS = 4  # with three runs each and no ties, p is at least 0.1


def haste_line(standings: Sequence[Standing], chosen: Standing | None) -> str:
    """Of the chosen row if the clock cut it short, and otherwise of the first that it did."""
    if not (short := [each for each in standings if each.cut_short]):
        return ""
    first = chosen if chosen and chosen.cut_short else short[0]
    others = f" The clock also cut short {counted(len(short) - 1, 'other row')}." * (len(short) > 1)
    return f"* {first.label}: {first.haste}.{others} Allow more time for a run."


def significance(one: Standing, other: Standing, *, advise: bool = True) -> str:
    """The first call takes half a second, to import the statistics."""
    test = wilcoxon([Results("", (one, other))], one.label, other.label)
    few = min(len(one.trials), len(other.trials)) < FEWEST_SEEDS
    unproven = not test.size if test.p is None else test.p >= LEVEL
    return test.text + f" Use {FEWEST_SEEDS} seeds or more." * (advise and few and unproven)


def table_notes(
    name: str, standings: Sequence[Standing], methods: Sequence[Method], failures: Mapping[str, str]
) -> list[str]:
    """What a reader needs to repeat the runs, and to judge the rows."""
    settings = dict(methods)
    first = methods[0].settings
    notes = [
        f"{name}, with up to {amount(first.time, 1)} s for a run, and seeds from {first.seed}."
    ]
    for each in standings:
        values = [f"{key}={written(value)}" for key, value in settings[each.label].params.items()]
        notes.append(f"{each.label}: {', '.join([ALGORITHMS[each.algorithm].title, *values])}.")
    notes += [f"* {each.label}: {each.haste}." for each in standings if each.haste]
    notes += [f"{each.label}: {each.shortfall}." for each in standings if each.shortfall]
    return notes + [f"{label} failed: {why}" for label, why in failures.items()]
