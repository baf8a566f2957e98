"""The one evaluator: a stack machine on polynomials in g and the constants."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, TypeAlias

from flint import acb, arb, ctx

from qscalg._kernels.gmp import mpq
from qscalg.errors import InputError, LimitError, ParseError, PoleError
from qscalg.formats.reading.source import Refusal
from qscalg.rings import balls
from qscalg.rings.words import Indices
from qscalg.rings.zeta.reduction import Monomial, monomial_product, weight_of
from qscalg.runs.run import Run

MAX_EXPONENT = 200
MAX_BITS = 1 << 20
MAX_TERMS = 2000

_POLE = "division by zero, so this term has a pole at this spin"
_CHUNK = 4096


class TermKey(NamedTuple):
    """What a coefficient multiplies."""

    g: int = 0
    pi: int = 0
    zetas: Monomial = ()
    letters: tuple[Hashable, ...] = ()
    """The imaginary unit, roots, and sums that stay symbols."""


Terms: TypeAlias = dict[TermKey, Any]
"""The coefficients are all rationals, all complex balls, or all rational functions."""

PLAIN = TermKey()


class Linear(NamedTuple):
    """slope * spin + shift"""

    slope: mpq
    shift: mpq


class SumAt(NamedTuple):
    basis: str
    argument: Linear
    indices: Indices


class Step(NamedTuple):
    operator: str
    offset: int
    operand: Any = None


class Operand:
    """Terms that are known below a power of g.

    One that is switched off is a zero from theta or delta. It makes a product vanish even if another factor
    has a fault, as it does in FORM.
    """

    __slots__ = ("fault", "is_off", "order", "terms")

    def __init__(
        self, terms: Terms, order: int | None = None, is_off: bool = False, fault: Refusal | None = None
    ) -> None:
        self.terms, self.order, self.is_off, self.fault = terms, order, is_off, fault

    @property
    def valuation(self) -> int | None:
        return min((key.g for key in self.terms), default=self.order)


class Setting(ABC):
    """The spin at which the machine runs, and its kind of number."""

    most_terms = MAX_TERMS

    def number(self, value: mpq) -> Any:
        return value

    def inexact(self, value: mpq | Indices) -> Any:
        """A decimal, or an alternating zeta value."""
        what = "decimals are not exact, so write the fraction that is meant, or"
        what = what if isinstance(value, mpq) else "an alternating zeta value has no exact form here, so"
        raise ParseError(f"{what} ask for decimals, with --digits or at_complex")

    @abstractmethod
    def linear(self, x: Linear) -> Any: ...

    @abstractmethod
    def sum(self, each: SumAt) -> Terms: ...

    @abstractmethod
    def exponential(self, base: mpq, x: Linear) -> Any: ...

    @abstractmethod
    def comparison(self, x: Linear) -> int:
        """Its sign, for theta and delta."""


def _is_zero(c: Any) -> bool:
    return c.is_zero() if isinstance(c, acb) else not c


def _bits(c: Any) -> int:
    return int(c.numerator.bit_length() + c.denominator.bit_length()) if isinstance(c, mpq) else 0


def rational_power(base: mpq, count: int) -> mpq:
    if abs(base) == 1:
        return base ** (count % 2)
    if count < 0 and not base:
        raise PoleError(_POLE)
    if (_bits(base) - 2) * abs(count) > MAX_BITS:
        raise LimitError(f"exponents are limited so that a number has at most {MAX_BITS} bits")
    return base**count


def _key_product(a: TermKey, b: TermKey) -> TermKey:
    if a is PLAIN or b is PLAIN:
        return b if a is PLAIN else a
    letters = (
        tuple(sorted(a.letters + b.letters, key=repr)) if a.letters and b.letters else a.letters or b.letters
    )
    key = TermKey(a.g + b.g, a.pi + b.pi, monomial_product(a.zetas, b.zetas), letters)
    if max(abs(key.g), abs(key.pi), weight_of(key.zetas), len(letters)) > MAX_EXPONENT:
        raise LimitError(f"a power of g or Pi, or a zeta weight, passes the limit of {MAX_EXPONENT} here")
    return key


def _lowest(*orders: int | None) -> int | None:
    return min((order for order in orders if order is not None), default=None)


class Machine:
    def __init__(self, setting: Setting) -> None:
        self._setting = setting

    def _gather(self, total: Terms, key: TermKey, c: Any) -> None:
        if key in total:
            c = total.pop(key) + c
        if not _is_zero(c):
            total[key] = c
        if _bits(c) > MAX_BITS or len(total) > self._setting.most_terms:
            raise LimitError(
                f"a value here passes the limit of {MAX_BITS} bits in a number, or of {MAX_TERMS} terms"
            )

    def _number(self, c: Any) -> Operand:
        return Operand({} if _is_zero(c) else {PLAIN: c})

    def _add(self, x: Operand, y: Operand, negative: bool) -> Operand:
        """In place, so that a long sum takes time linear in its length."""
        for key, c in y.terms.items():
            self._gather(x.terms, key, -c if negative else c)
        if y.order is not None:
            x.order = _lowest(x.order, y.order)
        x.is_off, x.fault = x.is_off and y.is_off, x.fault or y.fault
        return x

    def _product(self, x: Operand, y: Operand) -> Operand:
        if x.is_off or y.is_off:
            return Operand({}, is_off=True)
        if len(x.terms) * len(y.terms) > 10 * MAX_TERMS and min(len(x.terms), len(y.terms)) > 1:
            raise LimitError(
                f"a product of {len(x.terms)} and {len(y.terms)} terms passes the limit of "
                f"{10 * MAX_TERMS}; expand it first"
            )
        result = Operand({}, fault=x.fault or y.fault)
        for a, c in x.terms.items():
            for b, d in y.terms.items():
                self._gather(result.terms, _key_product(a, b), c * d)
        for series, other in ((x, y), (y, x)):
            if series.order is not None and (valuation := other.valuation) is not None:
                result.order = _lowest(result.order, series.order + valuation)
        return result

    def _inverse(self, x: Operand) -> Operand:
        if x.fault:
            return x
        if len(x.terms) > 1 or x.order is not None or any(key.zetas or key.letters for key in x.terms):
            raise InputError(
                "a divisor must be a rational number times powers of g and Pi; expand the quotient"
            )
        ((key, c),) = x.terms.items() or [(PLAIN, None)]
        if c is None or (
            isinstance(c, acb) and c.contains(0) and abs(c) < arb(2) ** -max(ctx.prec // 2, 2000)
        ):
            raise PoleError(_POLE)
        return Operand({TermKey(-key.g, -key.pi) if key != PLAIN else PLAIN: 1 / c})

    def _power(self, x: Operand, count: int) -> Operand:
        if x.terms.keys() == {PLAIN} and x.order is None and x.terms[PLAIN] in (-1, 1):
            count %= 2
        if abs(count) > MAX_EXPONENT:
            raise LimitError(f"exponents are limited to {MAX_EXPONENT}")
        factor, result = self._inverse(x) if count < 0 else x, None
        for bit in f"{abs(count):b}":
            result = result and self._product(result, result)
            if bit == "1":
                result = self._product(result, factor) if result else factor
        return result or Operand({PLAIN: self._setting.number(mpq(1))}, fault=x.fault)

    def _integer(self, x: Operand) -> int:
        value = x.terms.get(PLAIN, mpq(0))
        if isinstance(value, acb) and value.is_exact() and value.imag.is_zero():
            value = balls.exact_value(value.real)
        if (
            x.terms.keys() - {PLAIN}
            or x.order is not None
            or not isinstance(value, mpq)
            or value.denominator != 1
        ):
            raise InputError(
                "an exponent must be an integer, or else linear in the spin with a rational base"
            )
        return int(value)

    def _remainder(self, x: Operand) -> Operand:
        if len(x.terms) != 1 or (key := next(iter(x.terms))).g < 1 or key != TermKey(key.g):
            raise InputError("a series must be in g; write its remainder as O[g]^6")
        return Operand({}, key.g)

    def _result(self, operator: str, operand: Any, x: Operand, y: Operand) -> Operand:
        """For an operator on one value, that is y."""
        setting = self._setting
        match operator:
            case "*":
                return self._product(x, y)
            case "+" | "-":
                return self._add(x, y, operator == "-")
            case "number":
                return self._number(setting.number(operand))
            case "inexact":
                return self._number(setting.inexact(operand))
            case "sum":
                return Operand(setting.sum(operand))
            case "constant":
                return Operand({key: setting.number(c) for key, c in operand.items()})
            case "/":
                return x if x.is_off else self._product(x, self._inverse(y))
            case "linear":
                return self._number(setting.linear(operand))
            case "power":
                return self._power(y, operand)
            case "^":
                return y if y.fault else self._power(x, self._integer(y))
            case "exponential":
                return self._number(setting.exponential(*operand))
            case "switch":
                argument, signs = operand
                is_on = setting.comparison(argument) in signs
                return self._number(setting.number(mpq(1))) if is_on else Operand({}, is_off=True)
            case "remainder":
                return self._remainder(y)
        return Operand(_known(y), fault=y.fault)  # "normal"

    def evaluate(self, steps: Sequence[Step], run: Run) -> Terms:
        named: list[Operand] = []
        stack: list[Operand] = []
        nothing = Operand({})
        for done, (operator, offset, operand) in enumerate(steps):
            if done % _CHUNK == 0:
                run.progress("terms", done, len(steps))
            if operator == "keep":
                named.append(stack.pop())
            elif operator == "kept":
                kept = named[operand]
                stack.append(Operand(dict(kept.terms), kept.order, kept.is_off, kept.fault))
            else:
                count = _OPERANDS.get(operator, 0)
                y = stack.pop() if count else nothing
                x = stack.pop() if count == 2 else nothing
                try:
                    stack.append(self._result(operator, operand, x, y))
                except PoleError as error:
                    stack.append(Operand({}, fault=Refusal(offset, str(error), PoleError)))
                except InputError as error:
                    raise Refusal(offset, str(error), type(error)) from None
        result = named[-1]
        if result.fault:
            raise result.fault
        if result.order is not None and result.order <= 0:
            raise Refusal(steps[-1].offset, "the remainder of this series leaves no term known", InputError)
        return _known(result)


_OPERANDS = dict.fromkeys("+-*/^", 2) | dict.fromkeys(("power", "remainder", "normal"), 1)


def _known(x: Operand) -> Terms:
    return {key: c for key, c in x.terms.items() if x.order is None or key.g < x.order}
