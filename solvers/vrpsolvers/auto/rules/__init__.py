"""The default solver for problems with `Rules`: the same ruin and loop, with its own pricing."""
