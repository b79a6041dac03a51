"""A route's charge and excess, and keeping the ledger true to the plan."""

import numpy as np

from vrpsolvers.auto.links import copy_changes, is_stop, start_of
from vrpsolvers.auto.rules.clock import Span, read, time_backward, time_onward, write
from vrpsolvers.auto.rules.ledger import NO_VEHICLE, Ledger
from vrpsolvers.auto.state import Work
from vrpsolvers.compiled import helper
from vrpsolvers.instance import STEEPNESS, Instance, Record
from vrpsolvers.stacks import clear, item, push, size


@helper
def charge_for(
    instance: Instance, vehicle: Record, length: float, workload: float, waits: float
) -> float:
    policy = instance.rules.policy
    charge = vehicle.fixed + vehicle.rate * length + policy.impatience * waits
    if workload > policy.fair_share:
        beyond = workload - policy.fair_share
        charge += policy.unfairness * beyond * (1 + STEEPNESS * beyond / policy.fair_share)
    return charge


@helper
def excess_for(instance: Instance, vehicle: Record, length: float, span: Span) -> float:
    overtime = span.lateness + max(span.duration - vehicle.max_duration, 0.0)
    return max(length - vehicle.max_length, 0.0) + np.ceil(overtime * instance.rules.policy.speed)


@helper
def strain(instance: Instance, ledger: Ledger, route: int, stop: int) -> float:
    """The excess of a route's further loads; with the stop on board too, unless it is negative."""
    excess, rules = 0.0, instance.rules
    for load in range(len(rules.weights)):
        added = rules.amounts[stop, load] if stop >= 0 else 0.0
        excess += np.ceil(rules.weights[load] * max(added - ledger.room[route, load], 0.0))
    return excess


@helper
def open_account(instance: Instance, work: Work, ledger: Ledger, route: int) -> None:
    """Enter a route as if it had no stops."""
    kind, start = work.plan.routes[route].vehicle, start_of(instance, route)
    vehicle = instance.vehicles[kind]
    ledger.accounts[route].length, ledger.accounts[route].fees = work.plan.nodes[start].leg, 0
    for load in range(ledger.room.shape[1]):
        ledger.room[route, load] = instance.rules.limits[kind, load]
    if instance.rules.policy.timed:
        write(ledger.ahead[start], Span(0.0, 0.0, vehicle.leaves_from, vehicle.leaves_by), 0.0)
        write(ledger.behind[start + 1], Span(0.0, 0.0, 0.0, vehicle.ends_by), 0.0)


@helper
def fee_for(task: Record, kind: int) -> float:
    return task.reassignment_penalty if task.home != kind else 0.0


@helper
def enter(instance: Instance, work: Work, ledger: Ledger, route: int, stop: int, legs: int) -> None:
    task, account = instance.rules.tasks[stop], ledger.accounts[route]
    account.length += legs + task.length
    account.fees += fee_for(task, work.plan.routes[route].vehicle)
    for load in range(ledger.room.shape[1]):
        ledger.room[route, load] -= instance.rules.amounts[stop, load]


@helper
def close_account(
    instance: Instance, work: Work, ledger: Ledger, route: int, tail: int, head: int
) -> None:
    """Bring times and totals up to date, after a change between the nodes `tail` and `head`."""
    row, account, totals = work.plan.routes[route], ledger.accounts[route], work.plan.totals
    vehicle = instance.vehicles[row.vehicle]
    span, waits, workload = Span(0.0, 0.0, 0.0, 0.0), 0.0, vehicle.capacity - row.room
    if instance.rules.policy.timed:
        time_onward(instance, work, ledger, tail)
        time_backward(instance, work, ledger, head)
        whole = ledger.ahead[start_of(instance, route) + 1]
        span, waits, workload = read(whole), whole.tally, whole.duration
    charge, excess = 0, 0.0
    if row.size:
        charge = int(charge_for(instance, vehicle, account.length, workload, waits) + account.fees)
        excess = excess_for(instance, vehicle, account.length, span)
        excess += strain(instance, ledger, route, -1)
    totals.cost += charge - row.charge
    totals.excess += excess - row.excess
    row.charge, row.excess = charge, excess
    account.rate, account.slack = vehicle.rate, max(vehicle.max_length - account.length, 0.0)


@helper
def recount(work: Work, ledger: Ledger, route: int) -> None:
    """A route takes up a vehicle only while it has stops."""
    row, account = work.plan.routes[route], ledger.accounts[route]
    if account.counted != NO_VEHICLE:
        ledger.spare[account.counted] += 1
    account.counted = row.vehicle if row.size else NO_VEHICLE
    ledger.spare[row.vehicle] -= row.size > 0


@helper
def mark_stale(work: Work, ledger: Ledger, route: int) -> None:
    recount(work, ledger, route)
    if not ledger.accounts[route].stale:
        ledger.accounts[route].stale = True
        push(ledger.stale, route)


@helper
def mark_changes(work: Work, ledger: Ledger) -> None:
    for at in range(size(work.changed_routes)):
        mark_stale(work, ledger, item(work.changed_routes, at))


@helper
def survey(instance: Instance, work: Work, ledger: Ledger) -> None:
    """Enter each stale route anew."""
    for at in range(size(ledger.stale)):
        route = item(ledger.stale, at)
        start = start_of(instance, route)
        open_account(instance, work, ledger, route)
        stop = work.plan.nodes[start].next
        while is_stop(instance, stop):
            enter(instance, work, ledger, route, stop, work.plan.nodes[stop].leg)
            stop = work.plan.nodes[stop].next
        close_account(instance, work, ledger, route, start, start + 1)
        ledger.accounts[route].stale = False
    clear(ledger.stale)


@helper
def undo(work: Work, ledger: Ledger) -> None:
    """Go back to the last accepted plan. The next survey mends the ledger."""
    for at in range(size(work.changed_routes)):
        route = item(work.changed_routes, at)
        work.plan.routes[route] = work.kept.routes[route]
        mark_stale(work, ledger, route)
    copy_changes(work, work.kept, work.plan)
