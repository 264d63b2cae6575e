"""The analyzers of any net."""
