"""What a problem's figures are measured in, and what its stops are called."""

from vrpstudio.model.problem import Problem
from vrpstudio.model.words import amount, clock, quantity


def on_clock(problem: Problem) -> bool:
    """Whether times are minutes, and not in the file's own units."""
    return problem.clock_times or problem.travel.geographic


def has_map_streets(problem: Problem) -> bool:
    """Whether the job's streets were chosen on a map."""
    return problem.has_streets and bool(problem.travel.extract_path)


def in_km(problem: Problem) -> bool:
    """Streets keep the unit of their own lengths, unless they were measured on a map."""
    return problem.travel.geographic and (has_map_streets(problem) or not problem.has_streets)


def distance_unit(problem: Problem) -> str:
    """To follow a number. Empty where distance is in the file's own units."""
    return " km" if in_km(problem) else ""


def time_unit(problem: Problem) -> str:
    """To follow a number. Empty where time is in the file's own units."""
    return " min" if on_clock(problem) else ""


def stop_noun(problem: Problem) -> str:
    return "street" if problem.has_streets else "stop"


def time_of_day(problem: Problem, time: float) -> str:
    return clock(time) if on_clock(problem) else amount(time)


def time_span(problem: Problem, time: float) -> str:
    return f"{amount(time, 1)} min" if on_clock(problem) else amount(time)


def hours_text(problem: Problem, time: float) -> str:
    """ "7 h 05 min", for a time as long as a day's work."""
    hours, minutes = divmod(round(time), 60)
    return (
        f"{hours:,} h {minutes:02d} min"
        if hours and on_clock(problem)
        else time_span(problem, time)
    )


def load_text(problem: Problem, load: float, dimension: int) -> str:
    """ "140", or "140 (volume)" for a load with a name."""
    name = problem.loads[dimension]
    return f"{quantity(load)} ({name})" if name else quantity(load)
