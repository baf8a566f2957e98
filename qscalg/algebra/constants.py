"""Coefficients: whatever depends on the spin but on neither u nor a summation index."""

from __future__ import annotations

from fractions import Fraction
from typing import ClassVar, TypeAlias, final

from attrs import frozen

from qscalg._kernels.gmp import mpq
from qscalg._support import arguments
from qscalg._support.arithmetic import coerce
from qscalg._support.computation import computation
from qscalg._support.notation import tree
from qscalg.algebra.normal_form import Shape, only, whole
from qscalg.algebra.symbolic import Divisible, lift, pieces_at, pieces_of
from qscalg.errors import InputError, OutsideClassError
from qscalg.rings.letters import Basic
from qscalg.rings.space import Index
from qscalg.rings.spin import constants, factoring, notation
from qscalg.rings.spin.names import BASICS, UNITS, WORDS, KetTerm, Point
from qscalg.rings.zeta.value import ZetaValue, polynomial_of, zeta_value
from qscalg.sums.combinations import AnySums, HarmonicSums, Parts, has_halves, in_plain_sums, sums_of


@final
@frozen(repr=False, eq=False, getstate_setstate=False)
class Constant(Divisible[ZetaValue | AnySums]):
    """A sum of terms: rational function of S, times harmonic sum of S, times zeta values, times 1 or i.

    Build one from :data:`S`, :data:`i`, :func:`bracket`, harmonic sums, zeta values and rationals. The normal
    form has the rational functions in partial fractions, so a divisor must split into linear factors.

    >>> 2 / (S**2 - 1)
    2/((S - 1)(S + 1))
    """

    _one: ClassVar[KetTerm | Point] = Point(None)

    @classmethod
    @computation()
    def _coerce(cls, value: object) -> Constant | None:
        if (number := coerce(ZetaValue, value)) is not None:
            return cls(whole(constants.from_zetas(polynomial_of(number))))
        if isinstance(value, AnySums):
            return None if has_halves(value) else cls(whole(notation.from_harmonic(in_plain_sums(value))))
        return value if isinstance(value, Constant) else None

    @staticmethod
    def _admits(shape: Shape, value: KetTerm | Point) -> bool:
        return value == Point(None)

    def _times(self, other: Constant) -> Constant:
        return lift(type(self), lambda _, x, y: whole(only(x) * only(y)), self, other)

    def _reciprocal(self) -> Constant:
        return lift(type(self), lambda _, x: whole(factoring.reciprocal([(Basic(), only(x))], self)[0]), self)

    @computation()
    def _notation(self) -> tree.Node:
        return notation.constant_notation(only(pieces_of(self)))

    @computation()
    def _harmonic_parts(self) -> Parts | None:
        parts: Parts = {}
        for (_, word, fraction, unit), c in notation.non_strict(only(pieces_of(self))).terms():
            indices = notation.harmonic_indices(WORDS[word])
            if indices is None or fraction or UNITS[unit].imaginary:
                return None
            parts.setdefault(UNITS[unit].zetas, {})[indices] = c
        return parts

    def as_harmonic_sums(self) -> HarmonicSums:
        """The same value, if it is real and a combination of harmonic sums with constant coefficients."""
        if (parts := self._harmonic_parts()) is None:
            raise OutsideClassError(
                "this constant holds i, a rational function of S or a sum over odd denominators"
            )
        return sums_of(HarmonicSums, parts)

    def at(self, spin: int) -> ZetaValue:
        """The value at an even spin, if it is real."""
        return Constant(pieces_at(self, arguments.even_spin(spin))).as_zeta_value()

    def as_zeta_value(self) -> ZetaValue:
        """The same value, if it is real and free of S."""
        parts = self._harmonic_parts()
        if parts is None or any(set(words) != {()} for words in parts.values()):
            raise OutsideClassError(f"{self} is not a real number; specialise it to an integer spin first")
        return zeta_value({monomial: words[()] for monomial, words in parts.items()})


Scalar: TypeAlias = Constant | AnySums | ZetaValue | Fraction | int

with computation():
    S = Constant(whole(constants.linear(1, 0)))
    """The spin, an even integer."""

    i = Constant(whole(constants.imaginary_power(1)))
    """The imaginary unit."""


def linear_form(value: object, name: str) -> tuple[mpq, mpq]:
    """(a, b) for a value a S + b."""
    constant = coerce(Constant, value)
    terms = only(pieces_of(constant)).terms() if constant is not None else []
    powers = {BASICS[fraction].power: c for (_, word, fraction, unit), c in terms if not word and not unit}
    if constant is None or len(powers) < len(terms) or not set(powers) <= {0, 1}:
        raise InputError(f"{name} must have the form a*S + b with rational a and b, got {value!r}")
    return powers.get(1, mpq(0)), powers.get(0, mpq(0))


MAX_OFFSET = 2000


def degree_index(value: object, name: str) -> Index:
    """An integer, or S plus an integer."""
    slope, offset = linear_form(value, name)
    if slope not in (0, 1) or offset.denominator != 1:
        raise InputError(f"{name} must be an integer or S plus an integer, got {value}")
    arguments.integer(abs(int(offset)), f"the size of {name}", most=100 if slope else MAX_OFFSET)
    return Index(int(offset), bool(slope))


def index_constant(index: Index) -> Constant:
    return S * int(index.from_spin) + index.offset
