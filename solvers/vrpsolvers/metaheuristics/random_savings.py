"""Random savings (C-Parent 2015, section 3): the best of many randomised savings plans."""

from collections.abc import Generator

from vrpsolvers.contract import Run, Step
from vrpsolvers.delivery.merging import savings_of
from vrpsolvers.delivery.work_queue import Pieces, WorkQueue, build_by_savings
from vrpsolvers.instance import Instance
from vrpsolvers.metaheuristics.parameters import RandomSavingsParameters


def search(
    instance: Instance, parameters: RandomSavingsParameters, run: Run
) -> Generator[Step, None, None]:
    shop = WorkQueue(instance, run, run.threads)
    savings = savings_of(shop.job, reversible=False)

    def build(thread: int, pieces: Pieces) -> None:
        build_by_savings(shop.job, savings, parameters.choices, shop.workspaces[thread], pieces)

    yield from shop.steps(build)
