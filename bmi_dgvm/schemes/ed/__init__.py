"""How ED is configured and started."""
