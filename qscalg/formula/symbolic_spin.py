"""The paper's result: the spectral curve solved with the spin as a symbol."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

from qscalg._kernels.sparse import Sparse
from qscalg._support import arguments
from qscalg._support.computation import computation
from qscalg.algebra import translation
from qscalg.algebra.constants import Constant
from qscalg.algebra.function import Function
from qscalg.algebra.normal_form import Pieces, whole
from qscalg.algebra.reach import unsafe_spins
from qscalg.algebra.symbolic import Kind, checked
from qscalg.algebra.translation import SpinElement
from qscalg.calculus.baxter import TwistTwo
from qscalg.calculus.elements import Label, Multiple, total
from qscalg.calculus.polynomials import LEFT, RIGHT
from qscalg.curve.iteration import Expansion, Iteration
from qscalg.curve.routes.dictionary import DictionaryRoute
from qscalg.errors import PoleError
from qscalg.formula.costs import derivation_cost
from qscalg.formula.derivation import Derivation, OrderCost
from qscalg.rings.series import Series
from qscalg.rings.spin import storage
from qscalg.rings.spin.constants import RING, SPIN_CACHES
from qscalg.rings.spin.space import SymbolicSpace
from qscalg.runs.checkpoint import Folder, run_header
from qscalg.runs.cost import fewer_loops
from qscalg.runs.estimates import planned_by
from qscalg.runs.progress import Progress, silent
from qscalg.runs.records import Layout
from qscalg.runs.run import QUIET, Plan, Run

MAX_LOOPS = 5

_Q_SUMS = Layout("q-sums", Sparse, lambda x: [storage.encode(x)], storage.decode, is_plain=True)
_GROWTH = 12.0  # of the time from one order to the next


class _Solved(NamedTuple):
    """A solution in normal forms, in powers of g^2."""

    constants: Expansion[Pieces]
    functions: dict[str, list[Pieces]]
    """q1, q3, q4 and r2, by order. For gamma alone they are empty."""
    costs: tuple[OrderCost, ...]


def _in_papers_terms(f: SpinElement, order: int) -> Pieces:
    """An order of h as that of g^2 = -h, with the paper's xi."""
    multiples = (
        Multiple(Label(period, rest), Series(RING, {0: (-1) ** order * c}), LEFT, part)
        for (period, word), part in f.parts.items()
        for c, rest in translation.euler_terms(word, -1)
    )
    return translation.flatten(total(f.space, multiples))


def _r2(route: DictionaryRoute[Sparse, Sparse], order: int) -> SpinElement:
    """One order of r_2 = r_1^- q_4 + r_4^- q_1 - q_3."""
    q, r = route.q, route.ansatz.r
    products = (
        term
        for a, i in ((1, 4), (4, 1))
        for m in range(order + 1)
        for term in q[i][m].times(r[a][order - m], RIGHT)
    )
    return total(route.space, [*products, *q[3][order].times(-1)])


def _solved(spin: int | None, loops: int, gamma_only: bool, run: Run) -> _Solved:
    """At an even spin, or with None at the symbol."""
    route = DictionaryRoute(TwistTwo(SymbolicSpace(spin)), translation.xi_coefficient, run.knowing(_Q_SUMS))
    if spin is None:
        route.growth = _GROWTH
    iteration, costs = Iteration(route, loops, gamma_only), []
    for order in iteration.orders():
        start = time.perf_counter()
        iteration.solve(order)
        parts = (part for q in route.q.values() for f in q[order:] for part in f.parts.values())
        costs.append(OrderCost(time.perf_counter() - start, sum(len(x.polynomial.sequence) for x in parts)))
    orders = range(0 if gamma_only else loops)
    functions = {f"q{i}": [_in_papers_terms(q[k], k) for k in orders] for i, q in route.q.items()}
    functions["r2"] = [_in_papers_terms(_r2(route, k), k) for k in orders]
    return _Solved(iteration.expansion().mapped(whole), functions, tuple(costs))


def _derivation(
    constants: Expansion[Constant], functions: dict[str, list[Function]], costs: tuple[OrderCost, ...]
) -> Derivation:
    q1, q3, q4, r2 = map(tuple, functions.values())
    return Derivation(constants.gamma, constants.a3, constants.c, q1, q3, q4, r2, costs)


def derive_at(spin: int, loops: int, run: Run) -> Derivation:
    """The paper's route at a positive even spin."""
    constants, functions, costs = _solved(spin, loops, False, run)
    return _derivation(
        constants.mapped(Constant), {name: list(map(Function, f)) for name, f in functions.items()}, costs
    )


def _derived(loops: int, gamma_only: bool, run: Run) -> Derivation:
    """Each formula gets its true values at the small spins where it might fail, which are solved anew."""
    found = _solved(None, loops, gamma_only, run)
    at_spin = cache(lambda spin: _solved(spin, loops, gamma_only, QUIET))

    def element(kind: type[Kind], select: Callable[[_Solved], Pieces], is_gamma: bool = False) -> Kind:
        def true_value(spin: int) -> Pieces:
            if not spin and not is_gamma:
                raise PoleError("the ansatz is singular for the protected operator")
            return select(at_spin(spin)) if spin else ()

        return checked(kind, select(found), unsafe_spins([select(found)], uses_spin=True), true_value)

    def constant(place: int) -> Constant:
        return element(Constant, lambda x: x.constants.values()[place], place in places.gamma)

    def function(name: str, order: int) -> Function:
        return element(Function, lambda x: x.functions[name][order])

    places = found.constants.with_values(list(range(len(found.constants.values()))))
    functions = {
        name: [function(name, k) for k in run.counted(range(len(f)), f"small spins of {name}", _GROWTH)]
        for name, f in found.functions.items()
    }
    return _derivation(places.mapped(constant), functions, found.costs)


def derivation_plan(_: Run, loops: int, gamma_only: bool) -> Plan[Derivation]:
    loops = arguments.integer(loops, "the number of loops at symbolic spin", 1, MAX_LOOPS)
    cost = partial(derivation_cost, gamma_only=gamma_only)
    alone = [] if gamma_only else [("gamma alone", derivation_cost(loops, True))]
    header = partial(run_header, "derive", loops=loops, gamma_only=bool(gamma_only))
    return Plan(
        partial(_derived, loops, gamma_only), cost(loops), chain(alone, fewer_loops(cost, loops)), header
    )


@planned_by(derivation_plan)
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
    run = Run.of(progress, checkpoint, try_anyway)
    return run.carry_out(derivation_plan(run, loops, gamma_only))
