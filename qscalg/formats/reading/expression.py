"""A parsed expression in harmonic sums, and its value at a spin."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from attrs import field, frozen

from qscalg._kernels.gmp import mpq
from qscalg._support import arguments
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import notation_of
from qscalg._support.progress import Progress, counted, silent
from qscalg.errors import InputError, LimitError, PoleError
from qscalg.formats.reading.source import Source
from qscalg.rings.words import Indices, collect
from qscalg.rings.zeta.reduction import Monomial, monomial_product, weight_of
from qscalg.rings.zeta.value import ZetaValue, zeta_value
from qscalg.spectrum.results import Gamma
from qscalg.sums.bases import BINOMIAL, HARMONIC
from qscalg.sums.values import values_at

MAX_EXPONENT = 200
MAX_BITS = 1 << 20
MAX_TERMS = 2000

_CHUNK = 4096

Value: TypeAlias = dict[tuple[int, int, Monomial], mpq]
"""Coefficients, by the power of g, the power of pi and the zeta monomial."""

PLAIN: tuple[int, int, Monomial] = (0, 0, ())


class ShiftedSum(NamedTuple):
    """A harmonic or binomial sum at the spin plus an integer."""

    is_binomial: bool
    shift: int
    indices: Indices


class Step(NamedTuple):
    """One instruction of a stack machine: an operator, or a value, a sum or a name to push."""

    operator: str
    offset: int
    operand: Value | ShiftedSum | str | None = None


@frozen(repr=False, eq=False)
class Evaluation(Gamma):
    """The value of an expression at one spin."""

    constant: ZetaValue
    """The term without g. A file that holds a single loop order has no other."""

    def _constant_term(self) -> tree.Node:
        return notation_of(self.constant)


def _bits(value: Value) -> int:
    return max((c.numerator.bit_length() + c.denominator.bit_length() for c in value.values()), default=0)


def _bounded(value: Value) -> Value:
    if _bits(value) > MAX_BITS or len(value) > MAX_TERMS:
        raise LimitError(
            f"a value here passes the limit of {MAX_BITS} bits in a number, or of {MAX_TERMS} terms"
        )
    if any(max(g, pi, weight_of(monomial)) > MAX_EXPONENT for g, pi, monomial in value):
        raise LimitError(f"a power of g or Pi, or a zeta weight, passes the limit of {MAX_EXPONENT} here")
    return value


def _product(x: Value, y: Value) -> Value:
    if len(x) * len(y) > 10 * MAX_TERMS:
        raise LimitError(
            f"a product of {len(x)} and {len(y)} terms passes the limit of {10 * MAX_TERMS}; expand it first"
        )
    pairs = ((a, c, b, d) for a, c in x.items() for b, d in y.items())
    return _bounded(
        collect(((a[0] + b[0], a[1] + b[1], monomial_product(a[2], b[2])), c * d) for a, c, b, d in pairs)
    )


def _rational(value: Value, role: str) -> mpq:
    if set(value) - {PLAIN}:
        raise InputError(f"{role} must be a rational number, and this one holds g or a zeta value")
    return value.get(PLAIN, mpq(0))


def _inverse(value: Value) -> Value:
    if not (divisor := _rational(value, "a divisor")):
        raise PoleError("division by zero at this spin")
    return {PLAIN: 1 / divisor}


def _power(base: Value, exponent: Value) -> Value:
    if (count := _rational(exponent, "an exponent")).denominator != 1:
        raise InputError(f"an exponent must be an integer, got {count}")
    if base == {PLAIN: mpq(-1)}:
        return {PLAIN: mpq(-1 if count.numerator % 2 else 1)}
    if abs(count) > MAX_EXPONENT or _bits(base) * abs(count) > 2 * MAX_BITS:
        raise LimitError(f"exponents are limited to {MAX_EXPONENT}, and numbers to {MAX_BITS} bits")
    result, factor = {PLAIN: mpq(1)}, _inverse(base) if count < 0 else base
    for bit in f"{abs(int(count)):b}":
        result = _product(result, result)
        result = _product(result, factor) if bit == "1" else result
    return result


def _accumulate(total: Value, term: Value, sign: int) -> None:
    """Add in place, so that a long sum takes time linear in its length."""
    for key, c in term.items():
        if value := total.pop(key, mpq(0)) + sign * c:
            total[key] = value
    _bounded(total if len(total) > MAX_TERMS else {key: total[key] for key in term if key in total})


@frozen(repr=False, eq=False)
class Expression:
    """An expression in harmonic sums, zeta values and g, from :func:`parse_expression`."""

    _steps: tuple[Step, ...]
    _source: Source
    names: tuple[str, ...] = field(default=())
    """The names that the text assigns to, in order."""

    def __repr__(self) -> str:
        return f"<Expression from {self._source.name}>"

    def _sums(self, spin: int, progress: Progress) -> dict[ShiftedSum, mpq]:
        groups: dict[tuple[bool, int], list[Indices]] = {}
        for each, offset in {
            s.operand: s.offset for s in self._steps if isinstance(s.operand, ShiftedSum)
        }.items():
            if spin + each.shift < 0:
                raise self._source.error(
                    offset, f"the argument of this sum is negative at spin {spin}", PoleError
                )
            groups.setdefault((each.is_binomial, each.shift), []).append(each.indices)
        values: dict[ShiftedSum, mpq] = {}
        for (is_binomial, shift), words in groups.items():
            words.sort(key=lambda word: word[::-1])
            for start in counted(range(0, len(words), _CHUNK), "sums", progress):
                chunk = words[start : start + _CHUNK]
                numbers = values_at(BINOMIAL if is_binomial else HARMONIC, chunk, spin + shift)
                values |= {
                    ShiftedSum(is_binomial, shift, word): number for word, number in zip(chunk, numbers)
                }
        return values

    def _run(self, spin: int, progress: Progress) -> Value:
        sums = self._sums(spin, progress)
        named: dict[str, Value] = {"": collect([(PLAIN, mpq(spin))])}
        stack: list[Value] = []
        for done, (operator, offset, operand) in enumerate(self._steps):
            if done % _CHUNK == 0:
                progress("terms", done, len(self._steps))
            try:
                if isinstance(operand, ShiftedSum):
                    stack.append(collect([(PLAIN, sums[operand])]))
                elif isinstance(operand, str) and operator == "=":
                    named[operand] = stack.pop()
                elif operand is not None:
                    stack.append(dict(named[operand] if isinstance(operand, str) else operand))
                elif operator in "+-":
                    _accumulate(stack[-2], stack.pop(), 1 if operator == "+" else -1)
                else:
                    right = _inverse(stack.pop()) if operator == "/" else stack.pop()
                    stack.append((_power if operator == "^" else _product)(stack.pop(), right))
            except InputError as error:
                raise self._source.error(offset, str(error), type(error)) from None
        return stack.pop()

    def at(self, spin: int, *, progress: Progress = silent) -> Evaluation:
        """The exact value at an even spin up to 2000, which is the argument of the sums."""
        spin = arguments.even_spin(spin)
        value = self._run(spin, progress)
        if odd := [f"g^{g}" if g % 2 else f"Pi^{pi}" for g, pi, _ in value if g % 2 or pi % 2]:
            raise InputError(
                f"{self._source.name} has a term with {odd[0]}; only even powers of g and Pi can be read"
            )
        orders: list[list[tuple[Monomial, mpq]]] = [
            [] for _ in range(max((key[0] for key in value), default=0) // 2 + 1)
        ]
        for (g, pi, monomial), c in value.items():
            orders[g // 2].append((monomial_product(((2,),) * (pi // 2), monomial), c * 6 ** (pi // 2)))
        constant, *gamma = (zeta_value(collect(order)) for order in orders)
        return Evaluation(spin, tuple(gamma), f"the value of the expression in {self._source.name}", constant)
