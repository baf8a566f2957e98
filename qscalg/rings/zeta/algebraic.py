"""Zeta values with coefficients in a real number field, as users receive them."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import Any, final

from attrs import frozen
from flint import arb, ctx, fmpq_poly

from qscalg._support import arguments
from qscalg._support.arithmetic import Arithmetic, coerce, element
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import TEXT
from qscalg.errors import InputError
from qscalg.rings import balls
from qscalg.rings.rationals import from_flint
from qscalg.rings.zeta.reduction import Monomial
from qscalg.rings.zeta.single_valued import single_valued
from qscalg.rings.zeta.value import (
    ZetaValue,
    ball_of,
    monomial_key,
    monomial_notation,
    monomial_order,
    polynomial_of,
    single_valued_notation,
)

ROOT_DIGITS = 50


def real_roots(polynomial: tuple[int, ...]) -> list[arb]:
    """From the least up, at FLINT's current precision."""
    roots: list[Any] = fmpq_poly(list(polynomial)).complex_roots()  # pairs of a root and its multiplicity
    return sorted((root.real for root, _ in roots if root.imag.is_zero()), key=balls.exact_value)


@final
@frozen
class NumberField:
    """The rationals with one real number x adjoined."""

    polynomial: tuple[int, ...]
    """The minimal polynomial of x, lowest power first."""
    place: int
    """Which of its real roots x is, counted from the least, which is 0."""

    def __attrs_post_init__(self) -> None:
        polynomial = tuple(
            arguments.integer(c, "a coefficient") for c in arguments.listed(self.polynomial, "a polynomial")
        )
        if len(polynomial) < 2 or not polynomial[-1]:
            raise InputError(
                f"a field needs a polynomial that is not constant, lowest power first; got {polynomial}"
            )
        place = arguments.integer(self.place, "the place of a root", 0)
        with balls.precision(64):
            if place >= len(real_roots(polynomial)):
                raise InputError(f"{polynomial} has no real root at the place {place}; count them from 0")
        arguments.settle(self, polynomial=polynomial, place=place)

    @property
    def degree(self) -> int:
        return len(self.polynomial) - 1

    def root(self, digits: int = ROOT_DIGITS) -> Decimal:
        """x, to so many significant digits."""
        return balls.decimals(lambda: [real_roots(self.polynomial)[self.place]], digits)[0]


def _generator(field: NumberField) -> tree.Call:
    if field.polynomial[1:] == (0, 1) and field.place == 1:
        return tree.Call("sqrt", (-field.polynomial[0],))
    terms = (
        tree.multiply(tree.number(c), tree.power(tree.Call("x"), k)) for k, c in enumerate(field.polynomial)
    )
    return tree.Call("root", (field.place + 1,), (tree.add(reversed(list(terms))),))


def field_remarks(field: NumberField) -> list[str]:
    """What x is, unless it is written as a square root."""
    return [f"x = {field.root(20)} is a root of {TEXT.write(x)}" for x in _generator(field).arguments]


@final
@frozen(repr=False, eq=False)
class AlgebraicValue(Arithmetic[ZetaValue]):
    """A polynomial in zeta values over a number field.

    Values over one field add, subtract and multiply with each other, with zeta values and with rationals.
    """

    field: NumberField
    coordinates: tuple[ZetaValue, ...]
    """The coefficients of 1, x, x^2, ..., as many as the degree of the field."""

    def __attrs_post_init__(self) -> None:
        values = arguments.listed(self.coordinates, "the coordinates")
        if len(values) != arguments.instance(self.field, NumberField, "the field").degree:
            raise InputError(f"this field needs {self.field.degree} coordinates, got {len(values)}")
        arguments.settle(self, coordinates=tuple(element(ZetaValue, x, "a coordinate") for x in values))

    def as_dict(self) -> dict[str, tuple[Fraction, ...]]:
        """Under the keys of :meth:`ZetaValue.as_dict`, the coefficients of 1, x, x^2, ..."""
        parts = [dict(part.terms) for part in self.coordinates]
        monomials = sorted({monomial for part in parts for monomial in part}, key=monomial_order)
        return {monomial_key(m): tuple(part.get(m, Fraction(0)) for part in parts) for m in monomials}

    def evaluate(self, digits: int = 30) -> Decimal:
        """The value, correctly rounded to so many significant digits."""
        return balls.decimals(lambda: [algebraic_ball(self)], digits)[0]

    def __float__(self) -> float:
        return float(self.evaluate(20))

    def __bool__(self) -> bool:
        return any(self.coordinates)

    def _key(self) -> object:
        return (self.field, self.coordinates) if any(self.coordinates[1:]) else self.coordinates[0]

    def __eq__(self, other: object) -> bool:
        return self._key() == (other._key() if isinstance(other, AlgebraicValue) else other)

    def __hash__(self) -> int:
        return hash(self._key())

    @classmethod
    def _coerce(cls, value: object) -> AlgebraicValue | None:
        if (number := coerce(ZetaValue, value)) is not None:
            return cls(NumberField((0, 1), 0), (number,))
        return value if isinstance(value, AlgebraicValue) else None

    def _common_field(self, other: AlgebraicValue) -> NumberField:
        if self.field != other.field and min(self.field.degree, other.field.degree) > 1:
            raise InputError(
                f"{self.field} and {other.field} differ; combine the values as decimals, by evaluate"
            )
        return self.field if self.field.degree > 1 else other.field

    def _plus(self, other: AlgebraicValue) -> AlgebraicValue:
        return reduced_value(
            self._common_field(other), [*enumerate(self.coordinates), *enumerate(other.coordinates)]
        )

    def _times(self, other: AlgebraicValue) -> AlgebraicValue:
        terms = [
            (j + k, a * b) for j, a in enumerate(self.coordinates) for k, b in enumerate(other.coordinates)
        ]
        return reduced_value(self._common_field(other), terms)

    def _remarks(self) -> list[str]:
        return field_remarks(self.field)

    def _notation(self) -> tree.Node:
        plain = [polynomial_of(part) for part in self.coordinates]
        combined = [part for part in map(single_valued, plain) if part is not None]
        parts, zetas = (
            (combined, single_valued_notation) if len(combined) == len(plain) else (plain, monomial_notation)
        )
        x = _generator(self.field)

        def coefficient(monomial: Monomial) -> tree.Node:
            terms = ((k, part[monomial]) for k, part in enumerate(parts) if monomial in part)
            return tree.add(tree.multiply(tree.number(c), tree.power(x, k)) for k, c in terms)

        monomials = sorted({monomial for part in parts for monomial in part}, key=monomial_order)
        return tree.add(tree.multiply(coefficient(m), zetas(m)) for m in monomials)


def reduced_value(field: NumberField, terms: list[tuple[int, ZetaValue]]) -> AlgebraicValue:
    """The sum of value times x^power."""
    coordinates = [ZetaValue()] * field.degree
    for power, value in terms:
        remainder = fmpq_poly([0, 1]) ** power % fmpq_poly(list(field.polynomial))
        for k, c in enumerate(remainder.coeffs()):
            coordinates[k] += value * arguments.fraction(from_flint(c))
    return AlgebraicValue(field, tuple(coordinates))


def algebraic_ball(value: AlgebraicValue) -> arb:
    x = real_roots(value.field.polynomial)[value.field.place]
    return sum((ball_of(part, ctx.prec) * x**k for k, part in enumerate(value.coordinates)), arb(0))
