"""The spectral curve at finite coupling, solved numerically.

Throughout, u = it and t = g (z - 1/z), so that the paper's x is iz and its cut is the circle |z| = 1.
"""
