"""The analyzer ``state-space``: the reachability graph, over packed markings."""
