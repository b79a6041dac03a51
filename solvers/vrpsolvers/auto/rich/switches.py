"""Which of a working day's rules are on. With none, the kernel is compiled without their code."""

from collections.abc import Callable
from types import NoneType

from vrpsolvers.compiled import by_class, helper, whole
from vrpsolvers.instance import NO_DAY, Rules, WorkingDay

_switches: Callable[[WorkingDay | None], WorkingDay] = by_class(
    {NoneType: lambda _: NO_DAY, WorkingDay: lambda day: day}
)


@helper
def on(rules: Rules) -> WorkingDay:
    return _switches(rules.day)


@helper
def partner_of(rules: Rules, stop: int) -> int:
    return whole(rules.tasks[stop].partner) if on(rules).pairs else -1
