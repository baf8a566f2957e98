"""Coefficient rings, sequences and series over them, and multiple zeta values."""
