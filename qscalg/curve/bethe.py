"""The one-loop Bethe equations, and the charges of their solution, at FLINT's current precision."""

from collections.abc import Sequence
from operator import mul

from flint import acb, acb_poly, arb, arb_mat, ctx

from qscalg.errors import ConsistencyError
from qscalg.rings import balls

_FIRST_BITS = 64
_MOST_STEPS = 500


def _residuals(modes: Sequence[int], u: list[arb]) -> list[arb]:
    """L arctan(2 u_k) + sum_j arctan(u_k - u_j) - pi (L/2 - n_k + (S + 1)/2 - k), with rising n_k."""
    twist, numbers = len(modes) + 1, [n for n, count in enumerate(modes, 1) for _ in range(count)]
    values = [
        twist * (2 * x).atan() - arb.pi() * (twist - 2 * n + len(u) + 1 - 2 * k) / 2
        for k, (x, n) in enumerate(zip(u, numbers), 1)
    ]
    for k, x in enumerate(u):
        for j in range(k):
            angle = (x - u[j]).atan()
            values[k] += angle
            values[j] -= angle
    return values


def _norm(values: list[arb]) -> arb:
    return sum((x.abs_upper() ** 2 for x in values), arb(0)).sqrt().upper()


def _newton_step(twist: int, u: list[arb], residuals: list[arb]) -> list[arb]:
    rows = [[-1 / (1 + (x - y) * (x - y)) for y in u] for x in u]
    for k, (x, row) in enumerate(zip(u, rows)):
        row[k] += 2 * twist / (1 + 4 * x * x) - sum(row)
    return arb_mat(rows).solve(arb_mat([[-x] for x in residuals]), algorithm="approx").entries()


def _rough_roots(modes: Sequence[int]) -> list[arb]:
    """The equations are the gradient of a convex function, so damped Newton steps converge from anywhere."""
    spin = sum(modes)
    u = [arb(spin - 1 - 2 * k) / 8 for k in range(spin)]
    residuals = _residuals(modes, u)
    for _ in range(_MOST_STEPS):
        if (before := _norm(residuals)) < arb(2) ** -(_FIRST_BITS // 2 + 8):
            return u
        step, old = _newton_step(len(modes) + 1, u, residuals), u
        for halvings in range(_FIRST_BITS // 2):
            u = [(x + dx / 2**halvings).mid() for x, dx in zip(old, step)]
            residuals = _residuals(modes, u)
            if 2 * _norm(residuals) < before or sum(map(mul, residuals, step)) < 0:  # still going downhill
                break
    raise ConsistencyError(f"the Bethe equations for the modes {tuple(modes)} did not converge")


def roots(modes: Sequence[int]) -> list[arb]:
    """The only solution. Its error is bounded by the residual over the least eigenvalue of the Jacobian."""
    if not sum(modes):
        return []
    twist, ladder = len(modes) + 1, [ctx.prec + 32]
    while ladder[0] > _FIRST_BITS:
        ladder.insert(0, ladder[0] // 2 + 24)
    with balls.precision(_FIRST_BITS):
        u = _rough_roots(modes)
    for bits in ladder:
        with balls.precision(bits):
            residuals = _residuals(modes, u)
            with balls.precision(bits // 2 + 32):
                step = _newton_step(twist, u, residuals)
            u = [(x + dx).mid() for x, dx in zip(u, step)]
    with balls.precision(ladder[-1]):
        error = _norm(_residuals(modes, u)) * (1 + 4 * (_norm(u) + 1) ** 2) / (2 * twist)
        return [x + arb(0, error.upper()) for x in u]


def charges(modes: Sequence[int]) -> list[arb]:
    """The z_0, ..., z_L in T(v) = sum of z_k v^(L-k), which are algebraic integers. With v = 2u,

    T(v) Q(v) = (v + i)^L Q(v + 2i) + (v - i)^L Q(v - 2i).
    """
    twist, found = len(modes) + 1, roots(modes)
    q = acb_poly.from_roots([acb(2 * u) for u in found])
    ahead = acb_poly.from_roots([acb(0, -1)] * twist + [acb(2 * u, -2) for u in found])
    # The top L + 1 terms of a quotient come from the top terms alone.
    top, divisor = ahead.coeffs()[::-1], q.coeffs()[::-1]
    z: list[arb] = []
    for k in range(twist + 1):
        z.append(2 * top[k].real - sum((c.real * x for c, x in zip(divisor[1:], z[::-1])), arb(0)))
    return z
