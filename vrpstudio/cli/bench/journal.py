"""The CSV of a study's runs, which is also what it resumes from."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from vrpstudio.cli.bench.entries import Entry
from vrpstudio.formats.atomic import write_together
from vrpstudio.formats.text.cells import as_text, from_text, number_text
from vrpstudio.formats.text.source import read_source
from vrpstudio.formats.text.table import csv_bytes
from vrpstudio.model import InputError
from vrpstudio.solving.studies import Trial, gap

COLUMNS = (
    *("file", "algorithm", "seed", "value", "feasible", "unserved", "routes", "seconds"),
    *("reference", "gap", "limit", "parameters", "remark", "key"),
)
Row = dict[str, str]


class Journal:
    """Rows that other studies left in the file are kept."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._paths = paths
        self._rows = {row["key"]: row for path in paths for row in _rows_in(path)}

    def trial(self, key: str) -> Trial | None:
        return _trial(self._rows[key]) if key in self._rows else None

    def save(self, study: Sequence[Entry]) -> None:
        made = {row["key"]: row for entry in study for row in _rows_of(entry)}
        if made:
            self._rows |= made
            lines = ([row[column] for column in COLUMNS] for row in self._rows.values())
            write_together(dict.fromkeys(self._paths, csv_bytes([COLUMNS, *lines])))


def _rows_of(entry: Entry) -> Iterator[Row]:
    if not (entry.problem and entry.trials):
        return
    yardstick = entry.standings[0].yardstick
    for key, trial in entry.trials.items():
        settings = entry.methods[trial.algorithm]
        off = gap(trial.value, yardstick, entry.problem.objective) if trial.feasible else None
        counted = settings.iterations
        yield {
            "file": as_text(str(entry.file)),
            "algorithm": trial.algorithm,
            "seed": str(trial.seed),
            "value": number_text(trial.value),
            "feasible": "yes" if trial.feasible else "no",
            "unserved": str(trial.missed),
            "routes": str(trial.routes),
            "seconds": number_text(round(trial.seconds, 4)),
            "reference": "" if entry.reference is None else number_text(entry.reference),
            "gap": "" if off is None else number_text(round(off, 4) + 0.0),
            "limit": f"{counted} iterations" if counted else f"{settings.time:g} s",
            "parameters": " ".join(f"{name}={value}" for name, value in settings.params.items()),
            "remark": as_text(trial.remark),
            "key": key,
        }


def _rows_in(path: Path) -> Iterator[Row]:
    if not path.exists() or not path.stat().st_size:
        return
    lines = csv.reader(io.StringIO(read_source(path).text, newline=""))
    number = 1
    try:
        if tuple(next(lines)) != COLUMNS:
            raise InputError(
                f"{path} is not a study's CSV, and would be lost: give --out another name."
            )
        for line in lines:
            number += 1
            if any(line):
                row = dict(zip(COLUMNS, line, strict=True))
                _trial(row)
                yield row
    except InputError:
        raise
    except (ValueError, KeyError, csv.Error):
        raise InputError(
            f"{path}, row {number}: it is not a run as bench writes one: "
            "delete the row, or give --out another name."
        ) from None


def _trial(row: Row) -> Trial:
    value, seconds = float(row["value"]), float(row["seconds"])
    if not math.isfinite(value + seconds):
        raise ValueError("a figure is not finite")
    return Trial(
        row["algorithm"],
        int(row["seed"]),
        value,
        {"yes": True, "no": False}[row["feasible"]],
        int(row["unserved"]),
        int(row["routes"]),
        seconds,
        from_text(row["remark"]),
    )
