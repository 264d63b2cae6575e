"""The plugin machinery: records, hook specs, options, the registry and the context."""
