"""The outward side of ED."""
