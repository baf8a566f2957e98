"""Formulas away from the even spins: at complex points, and as series about a spin or infinity."""
