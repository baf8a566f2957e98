"""Laurent series at u = i/2 and u = -i/2."""

from functools import cache
from itertools import pairwise
from typing import Literal, final

from attrs import frozen

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg._support import arguments
from qscalg._support.arithmetic import element
from qscalg._support.computation import computation
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import Printable, holds_from, notation_of
from qscalg.algebra import translation
from qscalg.algebra.constants import Constant
from qscalg.algebra.function import AnyFunction, u_plus
from qscalg.algebra.normal_form import Pieces, whole
from qscalg.algebra.operators import as_function, unit_sign
from qscalg.algebra.symbolic import lift, pieces_of, small_values
from qscalg.calculus.laurent import Laurent
from qscalg.calculus.polynomials import LEFT, RIGHT
from qscalg.errors import InputError
from qscalg.rings.series import Series
from qscalg.rings.spin.constants import RING, imaginary_power

MAX_ORDER = 20


@final
@frozen(repr=False)
class LaurentSeries(Printable):
    """A series in u - side * i/2, up to but not including the power ``order``."""

    side: int
    order: int
    terms: tuple[tuple[int, Constant], ...]
    """Pairs of a power, rising, and its coefficient."""

    def __attrs_post_init__(self) -> None:
        order = arguments.integer(self.order, "the order of a Laurent series")
        pairs = [arguments.listed(term, "a term") for term in arguments.listed(self.terms, "the terms")]
        powers = [arguments.integer(pair[0], "a power") if len(pair) == 2 else order for pair in pairs]
        if any(a >= b for a, b in pairwise([*powers, order])):
            raise InputError(
                "the terms are pairs of a power and a coefficient, "
                f"rising and below {order}; got {self.terms!r}"
            )
        terms = tuple((k, element(Constant, c, "a coefficient")) for k, (_, c) in zip(powers, pairs))
        arguments.settle(self, side=unit_sign(self.side, "the side"), order=order, terms=terms)

    def _holds_from(self) -> int:
        return holds_from(*(c for _, c in self.terms))

    def coefficient(self, power: int) -> Constant:
        if arguments.integer(power, "the power") >= self.order:
            raise InputError(
                f"the series stops before the power {power}; expand to a higher order than {self.order}"
            )
        return dict(self.terms).get(power, Constant())

    def _notation(self) -> tree.Node:
        variable = u_plus(mpq(-self.side, 2))
        terms = [tree.multiply(notation_of(c), tree.power(variable, k)) for k, c in self.terms]
        return tree.add([*terms, tree.Call("order", (), (tree.power(variable, self.order),))])


@computation()
def laurent(f: AnyFunction, side: Literal[1, -1], order: int) -> LaurentSeries:
    """The Laurent series of f at u = side * i/2, up to but not including the power ``order``.

    Its coefficients hold harmonic sums of S, zeta values, and Euler's constant if a xi-term diverges.

    >>> from qscalg.algebra import Q, xi
    >>> laurent(Q(), 1, 2)
    1 - 2 i S[1] (u - 1/2 i) + O((u - 1/2 i)^2)
    >>> laurent(xi(2), -1, 1)
    1/(u + 1/2 i)^2 - z2 + O(u + 1/2 i)
    """
    function, centre = as_function(f), RIGHT if unit_sign(side, "the side") > 0 else LEFT
    stop = arguments.integer(order, "the order of a Laurent series", -MAX_ORDER, MAX_ORDER)

    @cache
    def expanded(data: Pieces) -> Series[Sparse]:
        return Laurent(RING, translation.paper_xi_coefficient).expand(
            translation.unflatten(data), centre, stop
        )

    def coefficient(k: int) -> Constant:
        def value(_: int | None, data: Pieces) -> Pieces:
            return whole(imaginary_power(-k) * expanded(data).terms.get(k, RING.zero))

        return lift(Constant, value, function)

    versions = [pieces_of(function), *(data for _, data in small_values(function).items() if data)]
    poles = (
        max(shape.period, 0) + shape.order + sum(shape.word[:1]) for data in versions for shape, _ in data
    )
    terms = ((k, coefficient(k)) for k in range(-max(poles, default=0), stop))
    return LaurentSeries(side, stop, tuple((k, c) for k, c in terms if c or c.valid_from))
