"""PNML, TINA and drawings."""
