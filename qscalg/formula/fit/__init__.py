"""The fit of the formula for all spins: sampling, linear systems, lifting, checkpoints and workers."""
