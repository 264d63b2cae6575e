"""The data types: frozen, and validated when they are made."""
