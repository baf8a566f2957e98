"""The twin of kernels/bethe.pyx."""

from math import atan

from flint import arb_mat


def phases(twist, roots):
    return [twist * atan(2 * x) + sum(atan(x - y) for y in roots) for x in roots]


def newton_step(twist, roots, residuals):
    if len(residuals) != len(roots):
        raise ValueError("each root has one residual")
    rows = [[-1 / (1 + (x - y) ** 2) for y in roots] for x in roots]
    for k, (x, row) in enumerate(zip(roots, rows)):
        row[k] += 2 * twist / (1 + 4 * x * x) - sum(row)
    right = arb_mat([[-x] for x in residuals])
    return list(map(float, arb_mat(rows).solve(right, algorithm="approx").entries())) if roots else []
