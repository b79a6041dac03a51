"""How a published method's search ended, in figures and in words."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum

from vrpsolvers.contract import Step
from vrpsolvers.instance import Visits
from vrpstudio.model import Plan
from vrpstudio.model.plan import SearchReport
from vrpstudio.model.words import amount, counted
from vrpstudio.solving.algorithm import Algorithm


class Limit(StrEnum):
    """What may end a search from outside."""

    TIME = "The time ran out"
    ITERATIONS = "The limit on iterations stopped it"
    STOP = "It was stopped"


def with_ending(
    plan: Plan,
    algorithm: Algorithm,
    last: Step,
    limit: Limit | None,
    seconds: float,
    value_of: Callable[[Visits], float],
) -> Plan:
    """`limit` is the one that was reached, if any."""
    figures, sentences = dict(last.figures), [last.remark]
    if last.descent:
        before, after = map(value_of, last.descent)
        figures |= {"before_descent": round(before, 6), "after_descent": round(after, 6)}
        sentences.append(f"Its first descent went from {amount(before)} to {amount(after)}.")
    if algorithm.paper_seconds:
        cut_short = seconds < algorithm.paper_seconds
    else:
        cut_short = last.iterations < last.planned if last.planned else limit is not None
    report = SearchReport(last.iterations, last.planned, cut_short, figures)
    sentences.append(_progress(report, algorithm, limit))
    return replace(plan, remark=" ".join(filter(None, sentences)), search=report)


def _progress(report: SearchReport, algorithm: Algorithm, limit: Limit | None) -> str:
    done = counted(report.iterations, "iteration")
    if not report.cut_short:
        return f"It met its stopping rule after {done}." if report.iterations > 1 else ""
    if algorithm.paper_seconds:
        return f"{limit} after {done}, short of the paper's {algorithm.paper_seconds:g} s."
    if report.planned:
        return f"{limit} after {done}, short of the {report.planned:,} of its stopping rule."
    return f"{limit} after {done}, before its stopping rule was met."
