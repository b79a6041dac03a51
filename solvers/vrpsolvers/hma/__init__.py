"""The hybrid metaheuristic for capacitated arc routing of Chen, Hao and Glover (2016)."""
