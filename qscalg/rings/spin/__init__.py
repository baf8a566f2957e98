"""Constants and sequences at symbolic spin, as sparse combinations of numbered factors.

With j = S - n, a sequence is a formula in j on 1 <= j <= S, plus explicit entries near the two ends.
Everything here holds for all large enough S; the public classes keep track of the small spins.
"""
