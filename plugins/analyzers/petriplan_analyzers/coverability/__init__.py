"""The analyzer ``coverability``: markings with ω, which stands for as many tokens as wished."""
