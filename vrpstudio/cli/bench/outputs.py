"""The files that a study writes: its runs, its JSON, its tables and its plots."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vrpstudio.cli.destinations import refuse_input
from vrpstudio.formats.atomic import check_writable, write_whole
from vrpstudio.formats.reports import study_table
from vrpstudio.gui import offscreen
from vrpstudio.model import InputError
from vrpstudio.solving.studies import standings, summary
from vrpstudio.solving.studies.summary import Results


@dataclass(frozen=True)
class Outputs:
    """Each is checked at once, so that no long study ends in a refusal."""

    out: Sequence[Path]
    tables: Sequence[Path]
    file_tables: Sequence[Path]
    plots: Sequence[Path]

    @property
    def sheets(self) -> list[Path]:
        return self._out(".csv") or [Path("bench.csv")]

    def check(self, inputs: Sequence[Path]) -> None:
        _check_endings(self.out, "a study", (".csv", ".json"))
        _check_endings([*self.tables, *self.file_tables], "a table", study_table.ENDINGS)
        _check_endings(self.plots, "a plot", offscreen.PLOT_ENDINGS)
        runs = dict.fromkeys([*self.sheets, *self.out])
        paths = [*runs, *self.tables, *self.file_tables, *self.plots]
        for at, path in enumerate(paths):
            check_writable(path)
            refuse_input(path, inputs)
            if at >= len(runs) and path.resolve() in map(Path.resolve, paths[:at]):
                raise InputError(f"{path} would be written twice: give it another name.")
        if self.plots:
            offscreen.prepare()

    def write(self, study: Sequence[Results], answer: dict[str, Any], notes: list[str]) -> None:
        for path in self._out(".json"):
            write_whole(path, json.dumps(answer, indent=1).encode())
        for path in self.tables:
            sets = summary.sets_of(study).items()
            means = ((name, *m.cells) for name, own in sets for m in summary.overall(own))
            study_table.write_table(path, ("Set", *summary.HEADERS), means, notes)
        for path in self.file_tables:
            rows = ((f.name, *standings.cells(s), s.findings) for f in study for s in f.standings)
            study_table.write_table(path, ("File", *standings.HEADERS, "Best run"), rows, notes)
        for path in self.plots:
            write_whole(path, offscreen.plot_study(study, path.suffix.lower()))

    def _out(self, ending: str) -> list[Path]:
        return [path for path in self.out if path.suffix.lower() == ending]


def _check_endings(paths: Sequence[Path], what: str, endings: Collection[str]) -> None:
    *most, last = endings
    for path in paths:
        if path.suffix.lower() not in endings:
            raise InputError(
                f"{path} does not name a format for {what}: end it in {', '.join(most)} or {last}."
            )
