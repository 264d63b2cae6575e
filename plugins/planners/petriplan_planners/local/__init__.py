"""A compiled local search over whole plans.

Good plans fill many machines to the brim at once, so almost any change of production overloads
some of them. The search therefore has two levels. `annealing` proposes to make a unit earlier,
later, or in place of another. `repair` then passes operations from machine to machine until the
period fits again. Both are steered by the prices of time in the linear relaxation.
"""
