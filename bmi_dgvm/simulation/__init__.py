"""Assembling a case and running it: the model, spin-up, checkpoints, blocks of cells and clusters."""
