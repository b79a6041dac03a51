"""The CSV that holds a study's runs, and from which it resumes."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from vrpstudio.cli.bench.study import StudyFile
from vrpstudio.formats.atomic import write_together
from vrpstudio.formats.text.cells import as_text, from_text, number_text
from vrpstudio.formats.text.source import read_source
from vrpstudio.formats.text.table import csv_bytes
from vrpstudio.model import InputError
from vrpstudio.solving.studies.methods import assignments, written
from vrpstudio.solving.studies.runs import RunResult
from vrpstudio.solving.studies.standings import gap

FIRST_COLUMNS = (
    *("file", "algorithm", "seed", "value", "feasible", "unserved", "routes", "seconds"),
    *("reference", "gap", "limit", "parameters", "remark", "key"),
)
"""All that the first release wrote."""
COLUMNS = (*FIRST_COLUMNS, "method", "iterations", "planned", "cut_short", "figures", "curve")
_FLAGS = {"yes": True, "no": False}
Row = dict[str, str]


class Journal:
    """Rows that other studies left in the file are kept."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._paths = paths
        self._rows = {row["key"]: row for path in paths for row in _rows_in(path)}
        self.results = {key: _result(row) for key, row in self._rows.items()}

    def save(self, study: Sequence[StudyFile]) -> None:
        made = {row["key"]: row for file in study for row in _rows_of(file)}
        if made:
            self._rows |= made
            lines = ([row[column] for column in COLUMNS] for row in self._rows.values())
            write_together(dict.fromkeys(self._paths, csv_bytes([COLUMNS, *lines])))


def _rows_of(file: StudyFile) -> Iterator[Row]:
    if not (file.problem and file.results):
        return
    yardstick = file.standings[0].yardstick
    for key, result in file.results.items():
        settings = file.methods[result.label]
        off = gap(result.value, yardstick, file.problem.objective) if result.feasible else None
        counted = settings.iterations
        yield {
            "file": as_text(str(file.path)),
            "algorithm": result.algorithm,
            "seed": str(result.seed),
            "value": number_text(result.value),
            "feasible": written(result.feasible),
            "unserved": str(result.missed),
            "routes": str(result.routes),
            "seconds": number_text(round(result.seconds, 4)),
            "reference": "" if file.reference is None else number_text(file.reference),
            "gap": "" if off is None else number_text(round(off, 4) + 0.0),
            "limit": f"{counted} iterations" if counted else f"{settings.time:g} s",
            "parameters": assignments(settings.params.items()),
            "remark": as_text(result.remark),
            "key": key,
            "method": as_text(result.label),
            "iterations": str(result.iterations),
            "planned": str(result.planned or ""),
            "cut_short": written(result.cut_short),
            "figures": assignments(result.figures),
            "curve": " ".join(f"{at:.6f}={value!r}" for at, value in result.curve),
        }


def _rows_in(path: Path) -> Iterator[Row]:
    if not path.exists() or not path.stat().st_size:
        return
    lines = csv.reader(io.StringIO(read_source(path).text, newline=""))
    number = 1
    try:
        if (headers := tuple(next(lines))) not in (COLUMNS, FIRST_COLUMNS):
            raise InputError(
                f"{path} is not a study's CSV, and would be lost: give --out another name."
            )
        for line in lines:
            number += 1
            if any(line):
                row = dict.fromkeys(COLUMNS, "") | dict(zip(headers, line, strict=True))
                _result(row)
                yield row
    except InputError:
        raise
    except (ValueError, KeyError, csv.Error):
        raise InputError(
            f"{path}, row {number}: it is not a run as bench writes one: "
            "delete the row, or give --out another name."
        ) from None


def _result(row: Row) -> RunResult:
    return RunResult(
        from_text(row["method"]) or row["algorithm"],
        row["algorithm"],
        int(row["seed"]),
        _finite(row["value"]),
        _FLAGS[row["feasible"]],
        int(row["unserved"]),
        int(row["routes"]),
        _finite(row["seconds"]),
        from_text(row["remark"]),
        int(row["iterations"] or 0),
        int(row["planned"] or 0) or None,
        _FLAGS[row["cut_short"] or "no"],
        tuple((name, _finite(value)) for name, value in _pairs(row["figures"])),
        tuple((_finite(at), _finite(value)) for at, value in _pairs(row["curve"])),
    )


def _pairs(cell: str) -> list[list[str]]:
    return [pair.split("=") for pair in cell.split()]


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError("a figure is not finite")
    return value
