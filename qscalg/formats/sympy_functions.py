"""The sums and special functions of qscalg as SymPy functions. SymPy is untyped, hence Any."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from math import prod
from typing import Any

import sympy

from qscalg import algebra
from qscalg._kernels.gmp import mpq
from qscalg._support.notation import tree
from qscalg.rings.letters import Basic, nested_values
from qscalg.rings.zeta.value import zeta
from qscalg.sums.bases import BINOMIAL, HARMONIC, OMEGA
from qscalg.sums.values import values_at

S, J, U = sympy.symbols("S j u")


def _rational(value: mpq) -> Any:
    return sympy.Rational(int(value.numerator), int(value.denominator))


def _nested(weights: Sequence[Any], count: int) -> list[Any]:
    """The strict sum of SymPy weights, with upper limit 0, 1, ..., count; a weight is zero at its pole."""
    sums = [sympy.Integer(1)] * (count + 1)
    for weight in reversed(weights):
        values = (weight(k) for k in range(1, count + 1))
        terms = (0 if value.has(sympy.zoo) else value * inner for value, inner in zip(values, sums))
        sums = list(accumulate(terms, initial=sympy.Integer(0)))
    return sums


class _AtInteger(sympy.Function):
    """A function that stays as it is until its first argument is an integer."""

    @classmethod
    def eval(cls, n: Any, *rest: Any) -> Any:
        return cls.value(int(n), *rest) if n.is_Integer else None


class HarmonicSum(_AtInteger):
    """HarmonicSum(n, a1, a2, ...)"""

    @staticmethod
    def value(n: int, *indices: Any) -> Any:
        return _rational(values_at(HARMONIC, [tuple(map(int, indices))], n)[0])


class CyclotomicSum(_AtInteger):
    """CyclotomicSum(n, a1, b1, c1, ...), with the letters sign(c)^k / (a k + b)^|c|."""

    @staticmethod
    def value(n: int, *triples: Any) -> Any:
        word = [tuple(map(int, triples[k : k + 3])) for k in range(0, len(triples), 3)]
        letters = [Basic(-abs(c), 0, mpq(-b, a), c < 0) for a, b, c in word]
        scale = prod(a ** abs(c) for a, _, c in word)
        return _rational(nested_values([letters], lambda letter: letter, n, strict=False)[0] / scale)


class BinomialSum(_AtInteger):
    """BinomialSum(n, a1, a2, ...)"""

    @staticmethod
    def value(n: int, *indices: Any) -> Any:
        return _rational(values_at(BINOMIAL, [tuple(map(int, indices))], n)[0])


class OmegaSum(_AtInteger):
    """OmegaSum(n, a1, a2, ...)"""

    @staticmethod
    def value(n: int, *indices: Any) -> Any:
        return _rational(values_at(OMEGA, [tuple(map(int, indices))], n)[0])


class KetSum(_AtInteger):
    """KetSum(j, w1, w2, ...), with each weight a Lambda."""

    @staticmethod
    def value(j: int, *weights: Any) -> Any:
        return _nested(weights, j - 1)[j - 1]


class BaxterQ(_AtInteger):
    """BaxterQ(n, u)"""

    @staticmethod
    def value(n: int, u: Any) -> Any:
        terms = (
            sympy.rf(-n, k)
            * sympy.rf(n + 1, k)
            * sympy.rf(sympy.S.Half - sympy.I * u, k)
            / sympy.factorial(k) ** 3
            for k in range(n + 1)
        )
        return sympy.expand(sympy.expand_func(sympy.Add(*terms)))


class QSum(_AtInteger):
    """QSum(S, u, w1, w2, ...), with each weight a Lambda."""

    @staticmethod
    def value(spin: int, u: Any, *weights: Any) -> Any:
        sums = _nested(weights, spin)
        return sympy.Add(*((sums[k] - sums[k - 1]) * BaxterQ(spin - k, u) for k in range(1, spin + 1)))


class MZV(sympy.Function):
    """MZV(a1, a2, ...), outermost index first."""

    def _eval_evalf(self, bits: int) -> Any:
        return sympy.Float(str(zeta(*map(int, self.args)).evaluate(bits // 3 + 5)), precision=bits)


class Xi(sympy.Function):
    """Xi(u, a1, a2, ...)"""

    def _eval_evalf(self, bits: int) -> Any:
        u, *indices = self.args
        if not u.is_number:
            return None
        digits = bits // 3 + 5
        real, imag = (Fraction(str(part)) for part in u.evalf(digits + 10).as_real_imag())
        value = algebra.evaluate(algebra.xi(*map(int, indices)), (real, imag), digits=digits)
        return sympy.Float(str(value.real), precision=bits) + sympy.I * sympy.Float(
            str(value.imag), precision=bits
        )


def _periodic(k: int, argument: Any) -> Any:
    return (
        sympy.diff(sympy.pi * sympy.coth(sympy.pi * U), U, k - 1) * (-1) ** (k - 1) / sympy.factorial(k - 1)
    ).subs(U, argument)


def _call(head: str, indices: tuple[int, ...], arguments: list[Any]) -> Any:
    weights = (sympy.Lambda(sympy.Symbol("k"), x.subs(J, sympy.Symbol("k"))) for x in arguments)
    makers: dict[str, Callable[[], Any]] = {
        "i": lambda: sympy.I,
        "ln": lambda: sympy.log(*arguments),
        "sqrt": lambda: sympy.sqrt(*indices),
        "root": lambda: sympy.CRootOf(arguments[0], indices[0] - 1),
        "euler": lambda: sympy.EulerGamma,
        "zeta": lambda: sympy.zeta(*indices),
        "mzv": lambda: MZV(*indices),
        "harmonic": lambda: HarmonicSum(S, *indices),
        "cyclotomic": lambda: CyclotomicSum(S, *indices),
        "binomial": lambda: BinomialSum(S, *indices),
        "omega": lambda: OmegaSum(S, *indices),
        "harmonic of half": lambda: HarmonicSum(S / 2, *indices),
        "omega of half": lambda: OmegaSum(S / 2, *indices),
        "sign": lambda: sympy.Integer(-1) ** arguments[0],
        "Q": lambda: BaxterQ(arguments[0], U),
        "xi": lambda: Xi(U, *indices),
        "periodic": lambda: _periodic(indices[0], arguments[0]),
        "word": lambda: sympy.Tuple(*arguments),
        "Qsum": lambda: QSum(S, U, *weights),
        "ket": lambda: KetSum(J, *weights),
        "delta": lambda: sympy.KroneckerDelta(J, arguments[0]),
        "order": lambda: sympy.Function("BigO")(arguments[0]),
    }
    return makers[head]() if head in makers else sympy.Symbol(head)


def convert(node: tree.Node) -> Any:
    if isinstance(node, tree.Sum):
        return sympy.Add(*map(convert, node.terms))
    if isinstance(node, tree.Power):
        return convert(node.base) ** node.exponent
    if isinstance(node, tree.Call):
        return _call(node.head, node.indices, list(map(convert, node.arguments)))
    if isinstance(node, tree.Digits):
        return sympy.Float(f"{node.mantissa}e{node.exponent}", len(node.mantissa.replace(".", "")))
    coefficient, factors = tree.factors_of(node)
    return sympy.Mul(_rational(coefficient), *map(convert, factors))
