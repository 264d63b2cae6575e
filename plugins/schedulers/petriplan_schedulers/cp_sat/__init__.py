"""The scheduler ``cp-sat``: an exact model of the marked net, solved by OR-Tools."""
