"""How RED is configured, started and drawn."""
