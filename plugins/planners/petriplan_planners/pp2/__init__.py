"""PP2: the plan that meets total demand with the most even loads (Savi 1994, IV.3.2.2)."""
