"""The scheduler ``branch-and-bound``: IV.4.2 of Savi 1994, made exact.

A node of the tree is a partial schedule, and a child starts one more firing, no earlier than the
last. `partial` holds that state, `branching` says which children are worth a visit, `bounding`
prunes, and `tree` walks depth first. Only the current branch is kept, so memory is linear.
"""
