"""Physics that the schemes share."""
