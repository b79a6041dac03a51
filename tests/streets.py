"""A street job from any problem."""

from dataclasses import replace

from vrpstudio.travel import Network


def with_streets(problem, streets):
    return replace(problem, travel=problem.network or Network(())).with_rows(streets)
