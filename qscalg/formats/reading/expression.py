"""An expression that was read, and its value at a spin."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import prod

from attrs import field, frozen
from flint import acb, arb, ctx

from qscalg._kernels.gmp import mpq
from qscalg._support import arguments
from qscalg._support.arithmetic import element
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import notation_of
from qscalg._support.plain_data import Json
from qscalg.curve.states import even_modes
from qscalg.errors import InputError, LimitError, PoleError
from qscalg.formats.reading import Language
from qscalg.formats.reading.characters import plain_name
from qscalg.formats.reading.dependencies import steps_of
from qscalg.formats.reading.heading import Heading
from qscalg.formats.reading.language import program_of
from qscalg.formats.reading.machine import Machine, Setting, Step, SumAt, TermKey, Terms
from qscalg.formats.reading.settings import AtInteger, at_complex_spins
from qscalg.formats.reading.source import MAX_CHARACTERS, Refusal, Source
from qscalg.formats.reading.vocabulary import zeta_terms
from qscalg.formula.complex_spin.points import limit_at, pole_remedy
from qscalg.formula.complex_spin.results import OF_A_FILE
from qscalg.formula.costs import integer_cost
from qscalg.rings.words import collect
from qscalg.rings.zeta.algebraic import NumberField, real_roots
from qscalg.rings.zeta.reduction import ZetaPolynomial, monomial_product
from qscalg.rings.zeta.value import ZetaValue, monomial_ball, polynomial_of, zeta_value
from qscalg.runs.checkpoint import Folder, Header, checksum, run_header
from qscalg.runs.estimates import planned_by
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Plan, Run
from qscalg.spectrum.results import Gamma, quantity_at
from qscalg.sums.continuation.places import Argument

SymbolValues = Mapping[str, int | Fraction | str | ZetaValue]


@frozen(repr=False, eq=False)
class Evaluation(Gamma):
    """The value of an expression at one spin."""

    constant: ZetaValue
    """The term without g. A file that holds a single loop order has no other."""
    quantity: str | None = field(default=None, kw_only=True)
    """The name that the text gives to what it holds, if any."""

    def _name(self) -> str:
        return quantity_at(self.quantity, self._state())

    def _constant_term(self) -> tree.Node:
        return notation_of(self.constant)


def plan_at_integer(_: Run, expression: Expression, spin: int) -> Plan[list[Terms]]:
    """For the coefficients of g^0, g^2, ... at a spin."""
    spin, sums = arguments.integer(spin, "the spin", 0, arguments.MAX_SPIN), sums_in(expression)

    def solve(run: Run) -> list[Terms]:
        try:
            return orders_in(expression, AtInteger(spin, sums, run), run)
        except PoleError as error:
            raise PoleError(f"{error}; if the whole has a limit, --digits or at_complex gives it") from None

    return Plan(
        solve,
        integer_cost(len(sums), spin),
        ((f"the spin {spin >> k}", integer_cost(len(sums), spin >> k)) for k in range(1, spin.bit_length())),
        partial(sums_header, expression, "evaluate", spin=spin),
    )


@frozen(repr=False, eq=False)
class Expression:
    """An expression in harmonic sums, zeta values and g, from :func:`parse_expression`."""

    _steps: tuple[Step, ...]
    _source: Source
    names: tuple[str, ...] = field(default=())
    """The names that the text assigns to, in order."""
    quantity: str | None = field(default=None, kw_only=True)
    """The name of the assignment that was taken or, for an export of qscalg, ``"gamma"`` or ``"P"``."""
    _heading: Heading | None = field(default=None, kw_only=True)

    def __repr__(self) -> str:
        return f"<Expression from {self._source.name}>"

    @property
    def provenance(self) -> str:
        """Where a value comes from."""
        has_decimals = any(x.operator == "inexact" and isinstance(x.operand, mpq) for x in self._steps)
        is_rounded = has_decimals or bool(self._heading and self._heading.digits)
        decimals = ", whose decimals are taken as exact" * is_rounded
        return f"{OF_A_FILE} {self._source.name}{decimals}"

    @planned_by(plan_at_integer)
    def at(
        self, spin: int, *, checkpoint: Folder = None, try_anyway: bool = False, progress: Progress = silent
    ) -> Evaluation:
        """The exact value at a spin from 0 to 2000, which is the argument of the sums.

        :param checkpoint: a folder that keeps finished work. The same call resumes from it.
        :param try_anyway: start even if the run is not expected to fit in the memory.
        """
        run = Run.of(progress, checkpoint, try_anyway)
        orders = run.carry_out(plan_at_integer(run, self, spin))
        return self._evaluation(int(spin), orders)

    def _evaluation(self, spin: int, orders: list[Terms]) -> Evaluation:
        if any(key.letters for order in orders for key in order):
            raise InputError(
                f"{self._source.name} holds a root or the imaginary unit, so its value is no "
                "zeta value; ask for decimals, with --digits or at_complex"
            )
        constant, *gamma = (zeta_value(in_zetas(order.items())) for order in orders)
        own = self._heading if self._heading and self._heading.spin in (None, spin) else None
        twist = own.twist if own else 2
        modes = (own and own.modes) or even_modes(twist, spin)
        quantity = quantity_of(self, (mpq(spin), mpq(0)))
        return Evaluation(
            spin, tuple(gamma), self.provenance, constant, quantity=quantity, twist=twist, modes=modes
        )


def heading_in(expression: Expression) -> Heading | None:
    return expression._heading


def quantity_of(expression: Expression, spin: tuple[mpq, mpq]) -> str | None:
    """A text that holds the value at one spin does not hold that at another, and keeps its whole name."""
    own = expression._heading
    if own and not own.is_formula and (spin[0] != own.spin or spin[1]):
        return f"{own.quantity}({own.at})"
    return expression.quantity


def sums_in(expression: Expression) -> list[SumAt]:
    return list({step.operand: None for step in expression._steps if step.operator == "sum"})


def weight_in(expression: Expression) -> int:
    return max((sum(map(abs, each.indices)) for each in sums_in(expression)), default=0)


def orders_in(expression: Expression, setting: Setting, run: Run) -> list[Terms]:
    """The coefficients of g^0, g^2, ..."""
    source = expression._source
    try:
        terms = Machine(setting).evaluate(expression._steps, run)
    except Refusal as refusal:
        raise source.error(refusal) from None
    if wrong := [key.g for key in terms if key.g % 2 or key.g < 0]:
        raise InputError(
            f"{source.name} has a term with g^{wrong[0]}; only even powers of g "
            "from 0 on can be read, so multiply it by a power of g"
        )
    orders: list[Terms] = [{} for _ in range(max((key.g for key in terms), default=0) // 2 + 1)]
    for key, c in terms.items():
        orders[key.g // 2][key] = c
    return orders


def sums_header(expression: Expression, run: str, **request: Json) -> Header:
    """A checkpoint keeps the values of the sums, and so serves any text that has the same."""
    sums = [(each.basis, *map(str, each.argument), each.indices) for each in sums_in(expression)]
    return run_header(run, sums=checksum(sums), **request)


def evaluation_of(expression: Expression, spin: int, orders: list[Terms]) -> Evaluation:
    return expression._evaluation(spin, orders)


def in_zetas(terms: Iterable[tuple[TermKey, mpq]]) -> ZetaPolynomial:
    """The letters are left out."""
    listed = list(terms)
    if wrong := [key.pi for key, _ in listed if key.pi % 2 or key.pi < 0]:
        raise InputError(
            f"there is a term with Pi^{wrong[0]}, and only even powers from 0 on are "
            "zeta values; ask for decimals, with --digits or at_complex"
        )
    return collect(
        (monomial_product(((2,),) * (key.pi // 2), key.zetas), c * 6 ** (key.pi // 2)) for key, c in listed
    )


def _ball(key: TermKey) -> acb:
    letters = (
        real_roots(x.polynomial)[x.place] if isinstance(x, NumberField) else acb(0, 1) for x in key.letters
    )
    return prod(map(acb, letters), start=acb(monomial_ball(key.zetas, ctx.prec) * arb.pi() ** key.pi))


def balls_of(
    expression: Expression, spins: Sequence[Argument], digits: int, run: Run, centre: Argument | None = None
) -> list[list[acb]]:
    """For each spin, the coefficients of g^0, g^2, ... Where single terms have poles, they are limits."""

    def row(spin: Argument, setting: Setting) -> list[acb]:
        try:
            orders = orders_in(expression, setting, run)
        except PoleError as error:
            if centre:
                raise
            nearby = partial(balls_of, expression, run=run.forgetful(), centre=spin)
            if (limits := limit_at(nearby, spin, digits, weight_in(expression))) is None:
                raise PoleError(f"{error}, and so has the whole; {pole_remedy(spin)}") from None
            return limits
        return [sum((c * _ball(key) for key, c in order.items()), acb(0)) for order in orders]

    return list(map(row, spins, at_complex_spins(spins, sums_in(expression), digits, run, centre)))


def _symbol_values(values: SymbolValues | None) -> dict[str, Terms | str]:
    """A text that is no number stays a formula."""
    if not isinstance(values, Mapping | None) or not all(isinstance(name, str) for name in values or ()):
        raise InputError(
            f"the values of symbols are a mapping from their names, such as {{'nf': 3}}; got {values!r}"
        )
    found: dict[str, Terms | str] = {}
    for name, value in (values or {}).items():
        exact: object = value
        with suppress(InputError):
            exact = arguments.real_number(value, name) if isinstance(value, str) else value
        found[plain_name(name)] = (
            exact
            if isinstance(exact, str)
            else zeta_terms(polynomial_of(element(ZetaValue, exact, f"the value of {name}")))
        )
    return found


def parse_expression(
    text: str,
    name: str | None = None,
    *,
    source: str = "the text",
    language: Language | None = None,
    values: SymbolValues | None = None,
) -> Expression:
    """Parse an expression in harmonic sums, written for FORM or Mathematica, or printed by qscalg.

    It has the value that its own system would give it, or is refused. The text may assign several names, and
    the statements that the chosen one does not depend on may hold anything.

    :param name: the assignment to take, such as ``"gamma[2]"``. By default it is the expression without a
        name or, failing that, the one assignment that no other uses.
    :param source: what error messages call the text. Its suffix helps to tell the language.
    :param language: by default it is told from the text and the suffix.
    :param values: those of symbols, as exact numbers, or as texts such as ``"4/3"`` or ``"1/(N+1)"``. A text
        is read in the place of its symbol, so ``{"m": "n"}`` serves a file that calls the spin m.
    :raises ParseError: with the line and column of what cannot be read.

    >>> parse_expression("gamma = 8 g^2 S[1] (* one loop *)").at(4)
    gamma(4) = 50/3 g^2
    >>> parse_expression("L F = 4*cf*S(R(1),N) - 2*cf*den(1 + N);", values={"cf": "4/3"}).at(3)
    F(3) = 82/9
    """
    if not isinstance(text, str):
        raise InputError(
            f"expected the text of an expression, got a {type(text).__name__}; for a file use read_expression"
        )
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"{source} has {len(text)} characters, and the limit is {MAX_CHARACTERS}; split it")
    given, origin = _symbol_values(values), Source(text, source)
    try:
        program = program_of(origin, language)
        chosen = program.chosen(name)
        steps = steps_of(program, chosen, given)
    except Refusal as refusal:
        raise origin.error(refusal) from None
    is_whole = [each for each in program.definitions if not each.is_auxiliary] == [chosen]
    heading = program.heading if is_whole and chosen.name in ("", "result") else None
    quantity = (heading.quantity if heading else chosen.label) or None
    return Expression(
        steps,
        origin,
        program.names,
        quantity=None if quantity == "value" and heading else quantity,
        heading=heading,
    )
