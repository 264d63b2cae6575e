"""The sections of the report on one result. Each module makes those of one part."""
