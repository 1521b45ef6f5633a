"""The inputs that a config provides: files, constants and disturbance events."""
