"""Number fields, with FLINT's polynomials as their elements."""

from operator import mul

from flint import fmpq_poly

from qscalg._kernels import rational
from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import Vector
from qscalg.rings.lists import ListSpace
from qscalg.rings.rationals import from_flint, to_flint
from qscalg.rings.ring import Ring


class FieldRing(Ring[fmpq_poly]):
    """The polynomials in a root of an irreducible polynomial, which is real or else purely imaginary."""

    def __init__(self, modulus: fmpq_poly, is_real: bool = True) -> None:
        self.modulus, self.degree, self.is_real = modulus, modulus.degree(), is_real
        super().__init__()

    def of(self, value: mpq) -> fmpq_poly:
        return fmpq_poly([to_flint(value)])

    def dot(self, xs: list[fmpq_poly], ys: list[fmpq_poly]) -> fmpq_poly:
        return sum(map(mul, xs, ys), self.zero) % self.modulus

    def is_zero(self, x: fmpq_poly) -> bool:
        return not x

    def add(self, x: fmpq_poly, y: fmpq_poly) -> fmpq_poly:
        return x + y

    def negate(self, x: fmpq_poly) -> fmpq_poly:
        return -x

    def inverse(self, x: fmpq_poly) -> fmpq_poly:
        if not x:
            raise ZeroDivisionError
        return x.xgcd(self.modulus)[1]

    def conjugate(self, x: fmpq_poly) -> fmpq_poly:
        return x if self.is_real else fmpq_poly([-c if k % 2 else c for k, c in enumerate(x.coeffs())])


class FieldSpace(ListSpace[fmpq_poly]):
    ring: FieldRing

    def contract(self, scalars: list[fmpq_poly], rows: list[Vector], size: int) -> list[fmpq_poly]:
        totals = (
            rational.combine([from_flint(x[k]) for x in scalars], rows) for k in range(self.ring.degree)
        )
        coordinates = zip(*(total.window(0, size).entries() for total in totals))
        return [fmpq_poly(list(map(to_flint, entry))) for entry in coordinates]
