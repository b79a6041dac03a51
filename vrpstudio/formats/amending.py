"""A problem that has been read, with the companion tables and options that the user adds."""

from vrpstudio.formats.options import ReadOptions, apply_options, warned
from vrpstudio.formats.tables.companions import opened_table
from vrpstudio.formats.tables.depots import add_depots, count_depot_fields
from vrpstudio.formats.tables.fleet import count_fleet_fields, with_fleet
from vrpstudio.formats.tables.matrices import with_matrices
from vrpstudio.formats.tables.street_maps import with_junctions
from vrpstudio.model import InputError, Problem


def amended(problem: Problem, options: ReadOptions) -> Problem:
    """The companions come first, so that an option overrules them too.

    A table of stops has had all but its fleet from its own reader, which knows its rows.
    """
    notes: list[str] = []
    if problem.has_streets:
        if options.has_matrix:
            raise InputError("streets give their own distances: leave out the matrix.")
        if options.join is not None:
            junctions = ReadOptions(join=options.join)
            with opened_table(junctions, "join", count_depot_fields, notes, "stops") as table:
                problem = with_junctions(problem, table)
        if options.depots is not None:
            with opened_table(options, "depots", count_depot_fields, notes) as table:
                problem = add_depots(problem, table, need_coordinates=False)
    elif not problem.is_from_table:
        if options.where or options.join is not None or options.depots is not None:
            raise InputError("--where, --join and --depots are for tables: leave them out.")
        order = sorted(problem.index, key=lambda id: (len(id), id))  # the ids are numbers
        problem = with_matrices(problem, options.distances, options.durations, order)
    if options.fleet is not None:
        with opened_table(options, "fleet", count_fleet_fields, notes) as table:
            problem = with_fleet(problem, table)
    return apply_options(warned(problem, *notes), options)
