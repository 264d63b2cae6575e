"""The pipeline: it loads a model, calls the chosen plugins, and verifies what they return."""
