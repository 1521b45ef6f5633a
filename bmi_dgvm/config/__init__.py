"""The YAML configuration: `schema` declares its keys, and `reading` loads it."""
