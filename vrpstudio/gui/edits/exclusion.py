"""Setting stops aside for today, and bringing them back."""

from collections.abc import Collection
from dataclasses import replace

from vrpstudio.gui.document import Document, streets_of
from vrpstudio.gui.edits.ids import problem_of
from vrpstudio.gui.edits.places import change_places
from vrpstudio.gui.edits.streets import change_streets
from vrpstudio.model.units import stop_noun
from vrpstudio.model.words import counted


def set_excluded(document: Document, ids: Collection[str], excluded: bool) -> None:
    """Depots among `ids` are passed over. An excluded street may still be driven along."""
    problem = problem_of(document)
    chosen = {stop.id for stop in problem.stops if stop.id in ids and stop.excluded != excluded}
    what = counted(len(chosen), stop_noun(problem))
    text = f"exclude {what}" if excluded else f"bring back {what}"
    if problem.has_streets:
        changed = {
            s.id: replace(s, excluded=excluded) for s in streets_of(problem) if s.id in chosen
        }
        change_streets(document, text, changed)
    else:
        stops = {s.id: replace(s, excluded=excluded) for s in problem.stops if s.id in chosen}
        change_places(document, text, stops)
