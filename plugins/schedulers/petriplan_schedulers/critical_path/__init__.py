"""The scheduler ``critical-path``: IV.4.3 of Savi 1994, carried through to a tabu search.

From the bottom up:

- `graph` is a schedule as a precedence graph, and `loading` builds one from start times.
- `moves` moves one firing, and repairs the order, heads and tails.
- `blocks` and `reassignment` propose moves on a critical path, and `memory` picks among them.
- `search` is the tabu search's loop, and `worker` runs it in batches.
- `pool` keeps good schedules that differ, and `relinking` makes a new start between two of them.
- `breeder` says where each search starts, and `budget` how long it may be.
- `evolution` runs the searches in threads, and `scheduler` decides how long to go on.
"""
