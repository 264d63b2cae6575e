"""The analyzer ``structure``: what can be proven of a net without firing it."""
