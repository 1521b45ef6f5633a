"""How SEIB is configured and started, and its list of trees."""
