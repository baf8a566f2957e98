"""The twin of kernels/chain.pyx, on gmpy2's own arithmetic."""

from itertools import accumulate, repeat, zip_longest
from operator import mul

from gmpy2 import get_exp, mpc


def _dot(xs, ys):
    return sum(map(mul, xs, ys), mpc(0))


def _dual(p):
    return -p[3], p[2], -p[1], p[0]


def dots(xs, vectors):
    return [_dot(xs, vector) for vector in vectors]


def combine(scalars, vectors):
    return [_dot(scalars, entries) for entries in zip_longest(*vectors[: len(scalars)], fillvalue=0)]


def jet_dot(xs, ys):
    pairs = list(zip(xs, ys))
    return combine([z[0] for pair in pairs for z in pair], [v for x, y in pairs for v in (y, [0, *x[1:]])])


def geometric(first, ratio, count):
    return list(accumulate(repeat(ratio, count), mul, initial=first))[:count]


def exponents(xs):
    return [max((get_exp(part) for part in (x.real, x.imag) if part), default=-(2**31)) for x in xs]


def descend(ps, far):
    fs = [far]
    for p in reversed(ps):
        kappa = _dot(_dual(p), fs[-1])
        fs.append(tuple(f + x * kappa for f, x in zip(fs[-1], p)))
    return fs[::-1]


def ascend(ps, fs, row):
    by_p = []
    for p, f in zip(ps, fs[1:]):
        kappa, weight = _dot(_dual(p), f), _dot(row, p)
        by_p.append([r * kappa - weight * x for r, x in zip(row, _dual(f))])
        row = tuple(r + weight * x for r, x in zip(row, _dual(p)))
    return [[each[a] for each in by_p] for a in range(4)], row
