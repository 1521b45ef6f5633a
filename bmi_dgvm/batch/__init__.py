"""Running a config to its end with no host: checkpoints, and blocks of cells on a cluster."""
