"""Numbers in decimals that are tuples, so that they unpack, and yet compute as numbers."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias, cast

from qscalg._support.notation import tree
from qscalg._support.notation.dialects import Printable

_Exact: TypeAlias = "DecimalNumber | Decimal | Fraction | int"
_Fractions: TypeAlias = tuple[Fraction, Fraction]

_LEAST_DIGITS = 28


def _product(x: _Fractions, y: _Fractions) -> _Fractions:
    return x[0] * y[0] - x[1] * y[1], x[0] * y[1] + x[1] * y[0]


def _quotient(x: _Fractions, y: _Fractions) -> _Fractions:
    norm = y[0] ** 2 + y[1] ** 2
    return _product(x, (y[0] / norm, -y[1] / norm))


_EXACTLY: dict[Callable[[Any, Any], Any], Callable[[_Fractions, _Fractions], _Fractions]] = {
    operator.add: lambda x, y: (x[0] + y[0], x[1] + y[1]),
    operator.sub: lambda x, y: (x[0] - y[0], x[1] - y[1]),
    operator.mul: _product,
    operator.truediv: _quotient,
}


def _context(*operands: Any) -> Context:
    """It keeps the digits of the longest operand."""
    parts = (part for x in operands for part in (x.real, x.imag) if isinstance(part, Decimal))
    return Context(prec=max([_LEAST_DIGITS, *(len(part.as_tuple().digits) for part in parts)]))


def _combined(operation: Callable[[Any, Any], Any], x: Any, y: Any) -> ComplexValue:
    """In decimals with an exact operand, and otherwise as the operand's own library computes."""
    other = y if isinstance(x, DecimalNumber) else x
    if isinstance(other, DecimalNumber | Decimal | Fraction | int):
        parts = _EXACTLY[operation](*((Fraction(z.real), Fraction(z.imag)) for z in (x, y)))
        return ComplexValue(*(_context(x, y).divide(part.numerator, part.denominator) for part in parts))
    result: ComplexValue = NotImplemented  # the type is that for exact operands
    if isinstance(other, float | complex) or type(other).__module__ == "numpy":
        result = operation(
            *((complex(z) if z.imag else float(z)) if isinstance(z, DecimalNumber) else z for z in (x, y))
        )
    if isinstance(other, tuple | list | str):
        raise TypeError(f"this is one number, and does not combine with a {type(other).__name__}")
    return result


class DecimalNumber(Printable):
    """It stands before the tuple among the bases of a class, whose operators it replaces."""

    __slots__ = ()

    if TYPE_CHECKING:

        @property
        def real(self) -> Decimal: ...
        @property
        def imag(self) -> Decimal: ...

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __float__(self) -> float:
        if self.imag:
            raise TypeError(f"{self} is not real; take complex(value), or value.real")
        return float(self.real)

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __abs__(self) -> Decimal:
        return _context(self).sqrt((self * self.conjugate()).real) if self.imag else self.real.copy_abs()

    def __neg__(self) -> ComplexValue:
        return ComplexValue(*(x.copy_negate() if x else x for x in (self.real, self.imag)))

    def __pos__(self) -> ComplexValue:
        return ComplexValue(self.real, self.imag)

    def __round__(self, places: int = 0) -> ComplexValue:
        return ComplexValue(*(Decimal(f"{x:.{places}f}") for x in +self))

    def conjugate(self) -> ComplexValue:
        """The complex conjugate."""
        return ComplexValue(self.real, (-self).imag)

    def __pow__(self, exponent: int) -> ComplexValue:
        count = operator.index(exponent)
        if count < 1:
            return 1 / self**-count if count else ComplexValue.ZERO + 1
        return +self if count == 1 else (self * self) ** (count // 2) * (self if count % 2 else 1)

    def __add__(self, other: _Exact) -> ComplexValue:
        return _combined(operator.add, self, other)

    def __radd__(self, other: _Exact) -> ComplexValue:
        return _combined(operator.add, other, self)

    def __sub__(self, other: _Exact) -> ComplexValue:
        return _combined(operator.sub, self, other)

    def __rsub__(self, other: _Exact) -> ComplexValue:
        return _combined(operator.sub, other, self)

    def __mul__(self, other: _Exact) -> ComplexValue:
        return _combined(operator.mul, self, other)

    def __rmul__(self, other: _Exact) -> ComplexValue:
        return _combined(operator.mul, other, self)

    def __truediv__(self, other: _Exact) -> ComplexValue:
        return _combined(operator.truediv, self, other)

    def __rtruediv__(self, other: _Exact) -> ComplexValue:
        return _combined(operator.truediv, other, self)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Decimal | Fraction | int | float | complex):
            return bool(self.real == other.real and self.imag == other.imag)
        return isinstance(self, tuple) and tuple.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return tuple.__hash__(cast(tuple[object, ...], self))

    def _ordered(self, operation: Callable[[Any, Any], bool], other: Any) -> bool:
        if self.imag or not hasattr(other, "imag") or other.imag:
            raise TypeError(f"only real numbers are ordered, got {self} and {other}")
        return operation(self.real, other.real)

    def __lt__(self, other: Any) -> bool:
        return self._ordered(operator.lt, other)

    def __le__(self, other: Any) -> bool:
        return self._ordered(operator.le, other)

    def __gt__(self, other: Any) -> bool:
        return self._ordered(operator.gt, other)

    def __ge__(self, other: Any) -> bool:
        return self._ordered(operator.ge, other)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        numpy = import_module("numpy")
        is_real = not self.imag or (dtype is not None and numpy.dtype(dtype).kind in "fiu")
        return numpy.array(float(self) if is_real else complex(self), dtype=dtype)

    def _mpmath_(self, *_: object) -> Any:
        mpmath = import_module("mpmath")
        return mpmath.mpc(*map(str, +self)) if self.imag else mpmath.mpf(str(self.real))

    @property
    def __sympy__(self) -> None:
        """SymPy reads this first. Unless it has a converter by then, it takes the number for a tuple."""
        if module := sys.modules.get("sympy.core.sympify"):
            module.converter.setdefault(DecimalNumber, import_module("qscalg").to_sympy)

    def _notation(self) -> tree.Node:
        return tree.complex_decimal(self.real, self.imag)

    def _table(self) -> list[list[object]]:
        return [["real", "imag"], [self.real, self.imag]]

    def __str__(self) -> str:
        real, imag = (f"{x:g}" for x in +self)
        if not self.imag:
            return real
        return f"{real} {'-' if self.imag < 0 else '+'} {imag.lstrip('-')} i" if self.real else f"{imag} i"

    def __format__(self, specification: str) -> str:
        if not specification:
            return str(self)
        return format(self.real, specification) + (
            f" {self.imag:+{specification.lstrip('+')}} i" if self.imag else ""
        )


class _Pair(NamedTuple):
    real: Decimal
    imag: Decimal


class ComplexValue(DecimalNumber, _Pair):  # type: ignore[misc]
    """A complex number in decimals. It unpacks as its two parts, and computes as a number.

    With integers, fractions and decimals the result is in decimals again, with as many digits as the longest
    operand and at least 28. With floats, NumPy, mpmath and SymPy it is theirs. ``complex(value)`` rounds it
    to machine precision, and ``float(value)`` does if it is real. It hashes as the pair.

    >>> from decimal import Decimal
    >>> print(2 * ComplexValue(Decimal("0.5"), Decimal("-1.25")))
    1 - 2.5 i
    """

    __slots__ = ()
    ZERO: ClassVar[ComplexValue]

    def __repr__(self) -> str:
        return f"ComplexValue(real={self.real!r}, imag={self.imag!r})"


ComplexValue.ZERO = ComplexValue(Decimal(0), Decimal(0))
