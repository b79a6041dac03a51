"""A tab as data: what it lists, and how it changes the document."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from vrpstudio.gui.document import Document
from vrpstudio.gui.editor.columns import Column, Row
from vrpstudio.gui.editor.standings import Standings
from vrpstudio.model import Flaw, InputError, Problem
from vrpstudio.model.words import capitalised


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """Its edits raise InputError to refuse."""

    title: str
    noun: str
    rows: Callable[[Problem], Sequence[Row]]
    columns: Callable[[Problem, Standings], Iterable[Column]]
    flaws: Callable[[Problem, Row], Iterable[Flaw]]
    blanks: Callable[[Problem], Iterator[Row]]
    """Endless new rows with unused ids, for a paste to fill."""
    store: Callable[[Document, str, Mapping[str, Row], Sequence[Row], bool], None]
    """Takes the undo text, changed rows by their present ids, added rows, and whether any
    time was typed as a clock time."""
    add: Callable[[Document], str]
    delete: Callable[[Document, Iterable[str]], str | None]
    """May return a sentence on what else it changed."""
    first_field: str = "name"
    """Where typing starts in a new row."""
    commands: tuple[tuple[str, Callable[[Document, str], None]], ...] = ()
    """More entries for a row's menu."""
    shown: Callable[[Problem], bool] = lambda problem: True
    of_places: bool = True
    """Whether its ids are those of the document's selection and of the plan."""
    has_loads: bool = True
    can_exclude: bool = False

    def check(self, problem: Problem, row: Row) -> None:
        for flaw in self.flaws(problem, row):
            ending = "" if flaw.text.endswith("?") else "."
            raise InputError(f"{capitalised(flaw.text)}{ending}")
