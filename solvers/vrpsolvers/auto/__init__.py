"""The default solver: string removal and reinsertion under annealing."""
