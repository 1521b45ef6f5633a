"""How RED is configured and started, and its steady state."""
