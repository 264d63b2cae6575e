"""PP1: the plan of least holding and backlog cost (Savi 1994, IV.3.2.1)."""
