"""The spins at which an expression is evaluated: an integer, complex numbers, or a symbol."""

from collections.abc import Iterable, Sequence
from functools import partial

from flint import acb, ctx

from qscalg._kernels.gmp import mpq
from qscalg.errors import InputError, LimitError, PoleError
from qscalg.formats.reading.machine import PLAIN, Linear, Setting, SumAt, TermKey, Terms, rational_power
from qscalg.formula.complex_spin.series import alternating_zeta
from qscalg.rings import balls
from qscalg.rings.words import Indices
from qscalg.runs.run import Run
from qscalg.sums.bases import BINOMIAL, HARMONIC, MIXED, OMEGA
from qscalg.sums.combinations import MAX_ARGUMENT
from qscalg.sums.continuation.places import Argument, Points
from qscalg.sums.values import SumValues, values_at

_BASES = {basis.name: basis for basis in (HARMONIC, BINOMIAL, OMEGA, MIXED)}
_WITH_HALVES = (OMEGA.name, MIXED.name)
_CHUNK = 4096
_POINT_CHUNK = 256


def _sign(x: mpq) -> int:
    return (x > 0) - (x < 0)


class AtInteger(Setting):
    def __init__(self, spin: int, sums: Iterable[SumAt], run: Run) -> None:
        self._spin = spin
        self._values: dict[SumAt, mpq] = {}
        groups: dict[tuple[str, Linear], list[Indices]] = {}
        for basis, argument, indices in sums:
            groups.setdefault((basis, argument), []).append(indices)
        for group, ((basis, argument), words) in enumerate(groups.items()):
            if (n := self.linear(argument)).denominator == 1 and 0 <= n <= MAX_ARGUMENT:
                words.sort(key=lambda word: word[::-1])
                for start in run.counted(range(0, len(words), _CHUNK), "sums"):
                    chunk = words[start : start + _CHUNK]
                    keys = (SumAt(basis, argument, word) for word in chunk)
                    find = partial(values_at, _BASES[basis], chunk, int(n))
                    self._values |= zip(keys, run.remembered(f"sums-{group}-{start}", find))

    def linear(self, x: Linear) -> mpq:
        return x.slope * self._spin + x.shift

    def sum(self, each: SumAt) -> Terms:
        if (value := self._values.get(each)) is not None:
            return {PLAIN: value} if value else {}
        if (n := self.linear(each.argument)).denominator != 1:
            raise InputError(
                f"the argument of this sum is {n} at spin {self._spin}; ask for decimals, with --digits"
            )
        if n < 0:
            raise PoleError(f"the argument of this sum is negative at spin {self._spin}")
        raise LimitError(f"the argument of a sum is limited to {MAX_ARGUMENT}, got {n}")

    def exponential(self, base: mpq, x: Linear) -> mpq:
        if (count := self.linear(x)).denominator != 1:
            raise InputError(f"an exponent must be an integer, got {count}")
        return rational_power(base, int(count))

    def comparison(self, x: Linear) -> int:
        return _sign(self.linear(x))


def _parity(x: Linear, spin: Argument) -> int | None:
    """(-1)^x, if that is the same at all the integers from which the spin is continued."""
    if spin.is_exact and (own := x.slope * spin.real + x.shift).denominator == 1:
        return -1 if int(own) % 2 else 1
    at_first = x.slope * (spin.sign < 0) + x.shift
    return (-1 if int(at_first) % 2 else 1) if x.slope.denominator == at_first.denominator == 1 else None


def _argument(each: SumAt, spin: Argument) -> Argument | None:
    """None where the sum has no continuation. One without signs has the same from either parity."""
    x = each.argument
    real, imag = x.slope * spin.real + x.shift, x.slope * spin.imag
    if each.basis in _WITH_HALVES or (each.basis == "harmonic" and min(each.indices) > 0):
        return Argument(real, imag, -1 if int(real) % 2 else 1)
    return None if (sign := _parity(x, spin)) is None else Argument(real, imag, sign)


class AtComplex(Setting):
    """Theta and delta are continued from the large integers, and are exact at the integers of the parity.

    :param centre: the spin that they see, which differs on the way to a limit.
    """

    def __init__(
        self, spin: Argument, centre: Argument, values: dict[tuple[str, Indices], dict[Argument, acb]]
    ) -> None:
        self._spin, self._centre, self._values = spin, centre, values

    def inexact(self, value: mpq | Indices) -> acb:
        return self.number(value) if isinstance(value, mpq) else acb(alternating_zeta(value, ctx.prec))

    def number(self, value: mpq) -> acb:
        return acb(balls.ball(value))

    def linear(self, x: Linear) -> acb:
        return Argument(x.slope * self._spin.real + x.shift, x.slope * self._spin.imag, 1).ball()

    def sum(self, each: SumAt) -> Terms:
        if (k := _argument(each, self._spin)) is None:
            raise InputError("an alternating sum of half the spin has no single continuation; write it in n")
        if k.is_pole(each.basis in _WITH_HALVES and min(each.indices) < 0):
            raise PoleError(f"this sum has a pole, since its argument is {k.real}")
        return {PLAIN: self._values[each.basis, each.indices][k]}

    def exponential(self, base: mpq, x: Linear) -> acb:
        if not base or (sign := 1 if base > 0 else _parity(x, self._spin)) is None:
            raise InputError("this power has no single continuation to complex spin; write it with (-1)^n")
        return sign * self.number(abs(base)) ** self.linear(x)

    def comparison(self, x: Linear) -> int:
        spin = self._centre
        return _sign(x.slope * spin.real + x.shift if spin.is_exact or not x.slope else x.slope)


def at_complex_spins(
    spins: Sequence[Argument], sums: Sequence[SumAt], digits: int, run: Run, centre: Argument | None
) -> list[AtComplex]:
    """The sums are found at all the spins together."""
    kinds = {(each.basis, each.argument, min(each.indices) > 0): each for each in sums}.values()
    arguments = {_argument(each, spin) for each in kinds for spin in spins}
    points = sorted(k for k in arguments if k and not k.is_pole())
    values: dict[tuple[str, Indices], dict[Argument, acb]] = {}
    if points:
        weight = max(sum(map(abs, each.indices)) for each in sums)
        place = Points(points, digits, weight)

        def found(name: str, words: list[Indices]) -> dict[Indices, list[acb]]:
            return {
                word: place.read(u, weight) for word, u in SumValues(place.path, _BASES[name]).each(words)
            }

        for name in _BASES:
            words = sorted(
                {each.indices for each in sums if each.basis == name},
                key=lambda word: _BASES[name].spell(word)[::-1],
            )
            for start in run.counted(range(0, len(words), _POINT_CHUNK), "sums"):
                find = partial(found, name, words[start : start + _POINT_CHUNK])
                for word, row in run.remembered(f"digits-{digits}-{name}-{start}", find).items():
                    values[name, word] = dict(zip(points, row))
    return [AtComplex(spin, centre or spin, values) for spin in spins]


class AtSymbol(Setting):
    """The sums stay letters, and the spin may stand nowhere else."""

    most_terms = 1 << 30

    def sum(self, each: SumAt) -> Terms:
        return {TermKey(letters=(each,)): mpq(1)}

    def linear(self, x: Linear) -> mpq:
        if x.slope:
            raise InputError("a formula has the spin only in its sums; load this as an Expression")
        return x.shift

    def exponential(self, base: mpq, x: Linear) -> mpq:
        return self.linear(x)

    def comparison(self, x: Linear) -> int:
        return _sign(self.linear(x))
