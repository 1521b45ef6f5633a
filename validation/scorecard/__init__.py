"""Every scheme against forests, towers and the globe. docs/validation.md gives the methods."""
