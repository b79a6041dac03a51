"""Two-path construction, local search and GRASP for orienteering (Correa Ascencio 2019)."""
