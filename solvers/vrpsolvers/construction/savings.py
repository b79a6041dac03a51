"""Clarke and Wright (1964), and Holmes and Parker (1976), each followed by 2-opt."""

from collections.abc import Generator

from vrpsolvers.construction.parameters import SuppressionParameters
from vrpsolvers.contract import Parameters, Run, Step
from vrpsolvers.delivery.merging import savings_of
from vrpsolvers.delivery.work_queue import Pieces, WorkQueue, build_by_savings
from vrpsolvers.instance import Instance


def clarke_wright(instance: Instance, _: Parameters, run: Run) -> Generator[Step, None, None]:
    shop = WorkQueue(instance, run, threads=1)
    job, workspace = shop.job, shop.workspaces[0]
    savings, shop.planned = savings_of(job, job.symmetric), 1
    yield from shop.steps(lambda _, pieces: build_by_savings(job, savings, 1, workspace, pieces), 1)


def holmes_parker(
    instance: Instance, parameters: SuppressionParameters, run: Run
) -> Generator[Step, None, None]:
    """Suppress the best plan's leading joins in turn, and for good if that gives a better plan."""
    shop = WorkQueue(instance, run, threads=1)
    job, workspace = shop.job, shop.workspaces[0]
    savings = savings_of(job, job.symmetric)

    def build(_: int, pieces: Pieces) -> None:
        build_by_savings(job, savings, 1, workspace, pieces)

    def leading_joins() -> list[int]:
        count, *ranks = workspace.merger.made.tolist()
        return ranks[: min(count, parameters.depth)]

    yield from shop.steps(build, 1)
    untried = leading_joins()
    while untried and shop.done < shop.budget:
        rank, before = untried.pop(0), workspace.score.cost
        savings.suppressed[rank] = True
        yield from shop.steps(build, 1)
        if workspace.score.cost < before:
            untried = leading_joins()
        else:
            savings.suppressed[rank] = False
