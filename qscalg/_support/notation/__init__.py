"""Formulas as trees, and how each dialect writes them."""
