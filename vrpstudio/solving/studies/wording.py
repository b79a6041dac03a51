"""A standing as a row of a table, alike in the window and on the terminal."""

from vrpstudio.solving.studies.standings import Standing

HEADERS = ("Method", "Runs", "Best", "Mean", "Spread", "Time", "Best gap", "Mean gap")
BLANK = "–"


def cells(standing: Standing) -> tuple[str, ...]:
    figures = standing.best, standing.mean, standing.spread
    return (
        standing.algorithm,
        standing.runs,
        *(BLANK if figure is None else f"{figure:,.2f}" for figure in figures),
        f"{standing.seconds:.2f} s",
        percent(standing.best_gap),
        percent(standing.mean_gap),
    )


def percent(gap: float | None) -> str:
    return BLANK if gap is None else f"{round(gap, 2) + 0.0:.2f}%"
