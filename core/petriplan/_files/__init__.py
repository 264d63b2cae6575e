"""Reading and writing files: limits, encodings, TOML, JSON and atomic writes."""
