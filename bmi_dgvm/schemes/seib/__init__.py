"""How SEIB is configured, listed and drawn."""
