"""The paper's result: the spectral curve solved with the spin as a symbol."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

from attrs import field, frozen

from qscalg._kernels.sparse import Sparse
from qscalg._support import arguments
from qscalg._support.computation import computation
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import notation_of
from qscalg.algebra import translation
from qscalg.algebra.constants import Constant
from qscalg.algebra.function import Function
from qscalg.algebra.normal_form import Pieces, whole
from qscalg.algebra.operators import specialise
from qscalg.algebra.reach import unsafe_spins
from qscalg.algebra.symbolic import Kind, checked
from qscalg.calculus.baxter import TwistTwo
from qscalg.calculus.elements import Label, Multiple, total
from qscalg.calculus.polynomials import LEFT, RIGHT
from qscalg.curve.iteration import iterate
from qscalg.curve.routes.dictionary import DictionaryRoute
from qscalg.errors import PoleError
from qscalg.formula.costs import derivation_cost
from qscalg.formula.fit.reconstruction import EXACT_SPINS, confirm_exactly
from qscalg.formula.result import Confirmation, Formula, HarmonicFormula
from qscalg.rings.series import Series
from qscalg.rings.spin import storage
from qscalg.rings.spin.constants import RING, SPIN_CACHES
from qscalg.rings.spin.space import SymbolicSpace
from qscalg.rings.zeta.reduction import BY_TABLES
from qscalg.runs.checkpoint import Folder
from qscalg.runs.cost import admit
from qscalg.runs.progress import Progress, silent
from qscalg.runs.records import NO_JOURNAL, Journal, Layout, journal_in
from qscalg.spectrum.results import CouplingSeries, Gamma, coefficient_orders, orders_of, table_of
from qscalg.sums.conversions import gamma_to_reciprocal

MAX_LOOPS = 5

_Key = tuple[str | tuple[int, int], int]
"""The name of a series, and an order."""


class OrderCost(NamedTuple):
    """What one order of a derivation took."""

    seconds: float
    terms: int
    """In q1, q3 and q4 together, with every coefficient multiplied out."""


@frozen(repr=False)
class Derivation(CouplingSeries):
    """The solution at symbolic spin. Every series but gamma starts at g^0, and all go in powers of g^2.

    The functions are in the gauge A_4 = 1, which the page on the spectral curve defines.
    """

    gamma: tuple[Constant, ...]
    """The coefficients of g^2, g^4, ..., in harmonic sums of S and zeta values."""
    a3: tuple[Constant, ...]
    coefficients: tuple[tuple[tuple[int, int], tuple[Constant, ...]], ...]
    """Pairs of (a, k) and the result of :meth:`c`."""
    q1: tuple[Function, ...]
    q3: tuple[Function, ...]
    q4: tuple[Function, ...]
    r2: tuple[Function, ...]
    costs: tuple[OrderCost, ...] = field(eq=False, default=())

    def __attrs_post_init__(self) -> None:
        arguments.settle(
            self,
            gamma=orders_of(Constant, self.gamma, "gamma", 1),
            a3=orders_of(Constant, self.a3, "A_3", 0),
            coefficients=table_of(Constant, self.coefficients),
            costs=tuple(self.costs),
            **{name: orders_of(Function, getattr(self, name), name, 0) for name in ("q1", "q3", "q4", "r2")},
        )

    @property
    def loops(self) -> int:
        """The number of coefficients of gamma."""
        return len(self.gamma)

    @property
    def provenance(self) -> str:
        """How the result was obtained."""
        alone = "" if self.q1 else ", for gamma alone"
        return (
            f"derived at symbolic spin by the dictionary route{alone}, with no fit; zeta values {BY_TABLES}"
        )

    def c(self, a: int, k: int) -> tuple[Constant, ...]:
        """The coefficients of g^0, g^2, ... in c_{a,k}, through the order g^(2 (loops - k))."""
        return coefficient_orders(self.coefficients, a, k)

    def at(self, spin: int) -> Gamma:
        """gamma at one even spin, without solving again."""
        values = tuple(specialise(order, spin).as_zeta_value() for order in self.gamma)
        return Gamma(
            arguments.even_spin(spin),
            values,
            "the value of the solution derived at symbolic spin, with no fit",
        )

    def harmonic(self) -> HarmonicFormula:
        """gamma alone, in the algebra of harmonic sums."""
        return HarmonicFormula(
            tuple(order.as_harmonic_sums() for order in self.gamma), Confirmation("algebraic", ())
        )

    def formula(self) -> Formula:
        """The paper's form, P(S) in binomial sums: reduced algebraically, and checked at S = 2, 4, 6."""
        reciprocal = gamma_to_reciprocal(self.harmonic().gamma)
        return confirm_exactly(Formula(reciprocal, Confirmation("algebraic", EXACT_SPINS)), silent)

    def _name(self) -> str:
        return "gamma(S)"

    def _orders(self) -> list[tree.Node]:
        return [notation_of(order) for order in self.gamma]


def _functions(route: DictionaryRoute[Sparse, Sparse]) -> dict[_Key, Pieces]:
    """The q's and r_2 = r_1^- q_4 + r_4^- q_1 - q_3 in powers of g^2, and in the paper's xi."""
    space, q, r = route.space, route.q, route.ansatz.r
    results: dict[_Key, Pieces] = {}
    for order in range(len(q[1])):
        products = (
            term
            for a, i in ((1, 4), (4, 1))
            for m in range(order + 1)
            for term in q[i][m].times(r[a][order - m], RIGHT)
        )
        named = {f"q{i}": q[i][order] for i in q} | {"r2": total(space, [*products, *q[3][order].times(-1)])}
        for name, f in named.items():
            multiples = (
                Multiple(Label(period, rest), Series(RING, {0: (-1) ** order * c}), LEFT, part)
                for (period, word), part in f.parts.items()
                for c, rest in translation.euler_terms(word, -1)
            )
            results[name, order] = translation.flatten(total(space, multiples))
    return results


def _solve(
    spin: int | None, loops: int, gamma_only: bool, progress: Progress, journal: Journal = NO_JOURNAL
) -> tuple[dict[_Key, Pieces], list[OrderCost]]:
    sparse = Layout("q-sums", Sparse, lambda x: [storage.encode(x)], storage.decode, is_plain=True)
    route = DictionaryRoute(
        TwistTwo(SymbolicSpace(spin)), translation.xi_coefficient, progress, journal.knowing(sparse)
    )
    if spin is None:
        route.growth = 12.0
    times: list[float] = []

    def timed(stage: str, done: float, in_all: float) -> None:
        times.append(time.perf_counter())
        progress(stage, done, in_all)

    expansion = iterate(route, loops, timed, gamma_only)
    series: list[tuple[str | tuple[int, int], tuple[Sparse, ...]]] = [("gamma", expansion.gamma)]
    series += [] if gamma_only else [("a3", expansion.a3), *expansion.c]
    results = {(name, order): whole(x) for name, orders in series for order, x in enumerate(orders)}
    sizes = [
        sum(
            len(p.polynomial.sequence)
            for q in route.q.values()
            for f in q[order : order + 1]
            for p in f.parts.values()
        )
        for order in range(loops)
    ]
    costs = [OrderCost(end - start, size) for start, end, size in zip(times, times[1:], sizes)]
    return results | ({} if gamma_only else _functions(route)), costs


@computation(SPIN_CACHES)
def derive(
    loops: int,
    *,
    gamma_only: bool = False,
    checkpoint: Folder = None,
    try_anyway: bool = False,
    progress: Progress = silent,
) -> Derivation:
    """Run the paper's iteration with S a symbol, through F_S and Psi. Nothing is fitted.

    Symbolic identities hold for all large spins, so the few small ones are solved by the same route as
    well, and each result is right there too.

    :param loops: up to 5. Each costs about twenty times the one before.
    :param gamma_only: leave every other series empty, which saves the last and largest q4.
    :param checkpoint: a folder that keeps finished work. The same call resumes from it.
    :param try_anyway: start even if the run is not expected to fit in the memory.

    >>> derivation = derive(2)
    >>> derivation.gamma[0]
    8 S[1]
    >>> derivation.q1[0]
    -(S - 1)(S + 2) Q(S)/2
    >>> derivation.at(4).gamma
    (50/3, -1850/27)
    """
    loops = arguments.integer(loops, "the number of loops at symbolic spin", 1, MAX_LOOPS)
    smaller = [(f"{n} loops", derivation_cost(n, gamma_only)) for n in range(loops - 1, 0, -1)]
    alone = [] if gamma_only else [("gamma alone", derivation_cost(loops, True))]
    admit(derivation_cost(loops, gamma_only), [*alone, *smaller], progress, try_anyway)
    journal = journal_in(checkpoint, progress, "derive", loops=loops, gamma_only=bool(gamma_only))
    results, costs = _solve(None, loops, gamma_only, progress, journal)
    at_spin = cache(lambda spin: _solve(spin, loops, gamma_only, silent)[0])

    def true_value(key: _Key) -> Callable[[int], Pieces]:
        def value(spin: int) -> Pieces:
            if not spin and key[0] != "gamma":
                raise PoleError("the ansatz is singular for the protected operator")
            return at_spin(spin)[key] if spin else ()

        return value

    def element(kind: type[Kind], key: _Key) -> Kind:
        progress("small spins", list(results).index(key), len(results))
        return checked(kind, results[key], unsafe_spins([results[key]], uses_spin=True), true_value(key))

    return _assembled(results, element, costs)


def derive_at(spin: int, loops: int, progress: Progress) -> Derivation:
    """The same route at a positive even spin."""
    results, costs = _solve(spin, loops, False, progress)
    return _assembled(results, lambda kind, key: kind(results[key]), costs)


def _assembled(
    keys: Iterable[_Key], element: Callable[[Any, _Key], Any], costs: list[OrderCost]
) -> Derivation:
    """``element(kind, key)`` gives one order of one series, as a Constant or as a Function."""
    names = ("q1", "q3", "q4", "r2")
    series: dict[str | tuple[int, int], tuple[Any, ...]] = dict.fromkeys(("a3", *names), ())
    for name, order in keys:
        series[name] = (
            *series.get(name, ()),
            element(Function if name in names else Constant, (name, order)),
        )
    table = tuple((name, orders) for name, orders in series.items() if isinstance(name, tuple))
    q1, q3, q4, r2 = (series[name] for name in names)
    return Derivation(series["gamma"], series["a3"], table, q1, q3, q4, r2, tuple(costs))
