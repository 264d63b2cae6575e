"""The scheduler ``annealing``: Algorithm IV.4 of Savi 1994."""
