"""The junctions of a street job: which are depots, and where they are."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from vrpstudio.formats.cells import quoted
from vrpstudio.formats.options import warned
from vrpstudio.model import InputError, Problem
from vrpstudio.travel import Network


def junction_depots(problem: Problem, named: Sequence[str]) -> Problem:
    """The problem with depots at the junctions named, if any are."""
    network = problem.travel
    assert isinstance(network, Network)
    if not named:
        return problem
    labels = dict.fromkeys(_junction(network, text.strip()) for text in named)
    had = {depot.site: depot for depot in problem.depots}
    return warned(
        replace(problem, depots=tuple(had.get(at) or network.depot(at) for at in labels)),
        *(
            f"The file's depot, {depot.label}, is left out, because another was chosen."
            for label, depot in had.items()
            if label not in labels
        ),
    )


def _junction(network: Network, text: str) -> str:
    labels = network.graph.labels
    if text in labels:
        return text
    wanted = (text.casefold(), text.casefold().removeprefix("junction "))
    if len(found := [label for label in labels if label.casefold() in wanted]) == 1:
        return found[0]
    example = (found or get_close_matches(text, labels, n=1) or labels)[0]
    raise InputError(
        f"the depot {quoted(text)} is not a junction: give one at which a street starts or ends, "
        f"such as {quoted(example)}."
    )
