"""How the budget is spent: the annealing loop, threads, regions and the population."""
