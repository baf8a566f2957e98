"""What the names and functions in a tree mean, as steps of the evaluator."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from qscalg._kernels.gmp import mpq
from qscalg.errors import InputError, LimitError
from qscalg.formats.reading.machine import MAX_EXPONENT, Linear, Step, SumAt, Terms
from qscalg.formats.reading.mathematica_grammar import MathematicaGrammar, statements
from qscalg.formats.reading.program import SPIN_LETTERS, Definition, Program
from qscalg.formats.reading.source import Refusal
from qscalg.formats.reading.syntax import (
    LIST,
    SUM_HEADS,
    Application,
    Operations,
    Raised,
    Symbol,
    Syntax,
    is_index_list,
    spelled,
)
from qscalg.formats.reading.vocabulary import (
    IDENTITIES,
    SWITCHES,
    constant_named,
    function_name,
    integers,
    remedy,
    root_terms,
    special_value,
)

MAX_WEIGHT = 40
MAX_SHIFT = 20

SPIN = Linear(mpq(1), mpq(0))


class Use(NamedTuple):
    """A definition, evaluated at a time, with a value for its parameter."""

    definition: Definition
    time: int
    argument: Linear | None


class Translation:
    """The steps of one use. Those that fetch another use hold it as their operand."""

    def __init__(self, symbols: Symbols, use: Use) -> None:
        self._symbols, self._program, self._use = symbols, symbols.program, use
        self._time = use.time if use.definition.is_delayed else use.definition.offset
        self.steps: list[Step] = []
        if isinstance(body := use.definition.body, Refusal):
            raise body
        self._emit(body, use.definition.offset, True)

    def _push(self, operator: str, offset: int, operand: object = None) -> None:
        self.steps.append(Step(operator, offset, operand))

    def _lookup(self, name: str, is_factor: bool) -> Definition | None:
        return self._program.definition_of(name, self._use.definition, self._time, is_factor)

    def _fetch(self, definition: Definition, offset: int, argument: Linear | None = None) -> None:
        self._program.check(definition, self._time)
        self._push("kept", offset, Use(definition, self._time if definition.is_delayed else 0, argument))

    def _emit(self, node: Syntax, offset: int, is_factor: bool) -> None:
        if isinstance(node, mpq):
            self._push("number", offset, node)
        elif isinstance(node, Operations):
            for operator, place, part in node.parts:
                self._emit(part, place, is_factor and operator != "/")
                if operator:
                    self._push(operator, place)
        elif isinstance(node, Application):
            self._application(node, is_factor)
        elif isinstance(node, Symbol):
            self._symbol(node, is_factor)
        elif isinstance(node, Raised):
            self._power(node, is_factor)
        else:
            self._push("constant", offset, root_terms(node))

    def _spin_value(self, node: Symbol) -> Linear | None:
        if node.name == self._use.definition.parameter:
            return self._use.argument
        if (formula := self._symbols.formula(node.name, node.offset)) is not None and not self._lookup(
            node.name, False
        ):
            return self._linear(formula)
        if (
            node.name not in SPIN_LETTERS
            or node.name in self._symbols.values
            or self._lookup(node.name, False)
        ):
            return None
        self._symbols.letters.setdefault(node.name, node.offset)
        return SPIN

    def _linear(self, node: Syntax) -> Linear | None:
        """None unless it is written out as a linear function of the spin."""
        if isinstance(node, mpq | Symbol):
            return Linear(mpq(0), node) if isinstance(node, mpq) else self._spin_value(node)
        if not isinstance(node, Operations) or len(node.parts) > 20:
            return None
        a, b = mpq(0), mpq(0)
        for operator, _, part in node.parts:
            if (x := self._linear(part)) is None:
                return None
            if operator in ("", "+", "-"):
                a, b = (a - x.slope, b - x.shift) if operator == "-" else (a + x.slope, b + x.shift)
            elif operator == "*" and not (a and x.slope):
                a, b = a * x.shift + b * x.slope, b * x.shift
            elif operator == "/" and x.shift and not x.slope:
                a, b = a / x.shift, b / x.shift
            else:
                return None
        return Linear(a, b) if all(max(abs(c.numerator), c.denominator) < 10**100 for c in (a, b)) else None

    def _argument(self, node: Syntax, of: Application) -> Linear:
        if (x := self._linear(node)) is None:
            raise Refusal(
                of.offset,
                f"the argument of {of.head} must be linear in the spin n, N, M or S, to which "
                "the text may give no value; tell another letter with --set m=n or --set j=n+2",
            )
        if x.slope and not self._symbols.spin_letter:
            self._symbols.spin_letter = self._symbols.letter_in(node)
        return x

    def _symbol(self, node: Symbol | Application, is_factor: bool) -> None:
        name = spelled(node) or ""
        if name == self._use.definition.parameter:
            return self._push("linear", node.offset, self._use.argument)
        definition, given = self._lookup(name, is_factor), self._symbols.values.get(name)
        if definition and given is not None:
            raise Refusal(
                definition.offset,
                f"the text gives {name} its value here, so it cannot be set as well",
                InputError,
            )
        if definition:
            self._fetch(definition, node.offset)
        elif (formula := self._symbols.formula(name, node.offset)) is not None:
            self._emit(formula, node.offset, is_factor)
        elif given is not None or (given := self._symbols.constant(name, node.offset)) is not None:
            self._push("constant", node.offset, given)
        elif isinstance(node, Symbol) and (spin := self._spin_value(node)):
            self._push("linear", node.offset, spin)
        else:
            self._symbols.unset.setdefault(name, node.offset)
            self._push("number", node.offset, mpq(0))
        return None

    def _power(self, node: Raised, is_factor: bool) -> None:
        exponent, base = self._linear(node.exponent), None
        if exponent and exponent.slope and (base := self._linear(node.base)) and not base.slope:
            return self._push("exponential", node.offset, (base.shift, exponent))
        if exponent and not exponent.slope and exponent.shift.denominator == 1:
            if node.base == 10 and abs(exponent.shift) <= 10000:
                return self._push("number", node.offset, mpq(10) ** int(exponent.shift))
            if abs(exponent.shift) > MAX_EXPONENT and node.base != -1:
                raise Refusal(node.offset, f"exponents are limited to {MAX_EXPONENT}", LimitError)
            self._emit(node.base, node.offset, is_factor and exponent.shift >= 0)
            return self._push("power", node.offset, int(exponent.shift))
        self._emit(node.base, node.offset, False)
        self._emit(node.exponent, node.offset, False)
        return self._push("^", node.offset)

    def _own_function(self, node: Application) -> None:
        """A function that the text defines."""
        parts = [spelled(argument) for argument in node.arguments]
        name = spelled(node)
        if name and self._use.definition.parameter not in parts and (exact := self._lookup(name, True)):
            return self._fetch(exact, node.offset)
        found = []
        for k, argument in enumerate(node.arguments[:10]):
            pattern = [*parts[:k], "_", *parts[k + 1 :]]
            if None not in pattern and (
                definition := self._lookup(f"{node.head}[{','.join(filter(None, pattern))}]", True)
            ):
                found.append((definition, argument))
        if len(found) != 1:
            raise Refusal(
                node.offset,
                f"the text defines {node.head}, but not for just these arguments; write the term out",
            )
        return self._fetch(found[0][0], node.offset, self._argument(found[0][1], node))

    def _sum(self, node: Application) -> None:
        arguments, argument, first = node.arguments, SPIN, node.arguments[0]
        if isinstance(first, Application) and is_index_list(first) and len(arguments) <= 2:
            indices = integers(first.arguments, node)
            argument = self._argument(arguments[1], node) if arguments[1:] else SPIN
        elif not isinstance(last := arguments[-1], mpq):
            indices, argument = integers(arguments[:-1], node), self._argument(last, node)
        else:
            indices = integers(arguments, node)
            others = self._program.with_arguments
            if (others if node.head == "S" else node.head in others) and indices[1:] and last >= 0:
                listed = ",".join(map(str, indices[:-1]))
                raise Refusal(
                    node.offset,
                    f"other sums here have an argument, so is {last} one? Write "
                    f"{node.head}[{{{listed}}},{last}] if "
                    f"it is, and {node.head}[{listed},{last},n] if it is an index",
                )
        basis = SUM_HEADS[node.head]
        if not indices or 0 in indices or (basis == "binomial" and min(indices) < 0):
            raise Refusal(
                node.offset, f"{node.head} needs non-zero indices, and positive ones if it is binomial"
            )
        if argument is not SPIN and (
            argument.slope * 2 not in (0, 1, 2, 4) or (2 * argument.shift).denominator != 1
        ):
            raise Refusal(
                node.offset, "a sum has the argument n, 2 n or n/2, plus an integer or a half; write it so"
            )
        if sum(map(abs, indices)) > MAX_WEIGHT or (argument.slope and abs(argument.shift) > MAX_SHIFT):
            message = f"a sum is limited to weight {MAX_WEIGHT}, and the shift of its argument to {MAX_SHIFT}"
            raise Refusal(node.offset, message, LimitError)
        self._push("sum", node.offset, SumAt(basis, argument, indices))

    def _series(self, node: Application) -> Syntax:
        match node.arguments:
            case (variable, mpq() as centre, Application() as listed, *rest) if (
                not centre and listed.head == LIST
            ):
                if len(bounds := integers(rest, node)) == 3 and bounds[2] == 1:
                    offset, (first, stop, _) = node.offset, bounds
                    factors = [
                        *listed.arguments,
                        Operations(
                            offset,
                            [("", offset, Application(offset, "O", (variable,))), ("/", offset, variable)],
                        ),
                    ]
                    powers = [*range(first, first + len(listed.arguments)), stop]
                    terms = (
                        Operations(offset, [("", offset, c), ("*", offset, Raised(offset, variable, mpq(k)))])
                        for c, k in zip(factors, powers)
                    )
                    return Operations(
                        offset, [("+" if k else "", offset, term) for k, term in enumerate(terms)]
                    )
        raise Refusal(node.offset, "a series must be in whole powers of g about 0; apply Normal to it")

    def _application(self, node: Application, is_factor: bool) -> None:
        offset, (first, *rest) = node.offset, node.arguments
        if self._program.defines(node.head):
            return self._own_function(node)
        if node.head in self._symbols.values or self._lookup(node.head, True):
            raise Refusal(
                offset,
                f"{node.head} has a value, and is used as a function here; write '*' if a product is meant",
            )
        if node.head in SUM_HEADS:
            self._program.defines("R")
            return self._sum(node)
        head = function_name(node.head)
        if (
            head == "HarmonicNumber"
            and len(rest) < 2
            and min(indices := integers(rest or [mpq(1)], node)) > 0
        ):
            self._sum(Application(offset, "S", (Application(offset, LIST, tuple(map(mpq, indices))), first)))
        elif head == "den" and not rest:
            self._power(Raised(offset, first, mpq(-1)), is_factor)
        elif head == "sign" and not rest:
            self._power(Raised(offset, mpq(-1), first), is_factor)
        elif head == "pow" and len(rest) == 1:
            self._power(Raised(offset, first, rest[0]), False)
        elif head in SWITCHES and not rest:
            self._push("switch", offset, (self._argument(first, node), SWITCHES[head]))
        elif head == "SeriesData":
            self._emit(self._series(node), offset, False)
        elif head in ("O", "Normal", *IDENTITIES) and not rest:
            self._emit(first, offset, False)
            if head not in IDENTITIES:
                self._push("remainder" if head == "O" else "normal", offset)
        elif (value := special_value(head, node)) is not None:
            self._push("constant" if isinstance(value, dict) else "inexact", offset, value)
        elif head == LIST:
            raise Refusal(offset, "lists are not read; assign each entry to a name of its own")
        elif head == "Subscript" and spelled(node):
            self._symbol(node, is_factor)
        else:
            raise Refusal(
                offset,
                f"unknown function {node.head[:40]!r} of {len(node.arguments)} arguments. Known are sums "
                "such as S[-2,1,n] and S(R(-2,1),N), Zeta, MZV, den, sign, theta and delta",
            )
        return None


class Symbols:
    """What the names without a definition were taken for, in all the definitions that are used."""

    def __init__(self, program: Program, values: Mapping[str, Terms | str]) -> None:
        self.program, self.values = program, values
        self._constants: dict[str, Terms | None] = {}
        self._formulas: dict[str, Syntax] = {}
        self.unset: dict[str, int] = {}
        self.letters: dict[str, int] = {}
        """Those that were taken for the spin, with their first offsets."""
        self.spin_letter: str | None = None

    def constant(self, name: str, offset: int) -> Terms | None:
        if name not in self._constants:
            self._constants[name] = constant_named(name, offset, self.program.heading is not None)
        return self._constants[name]

    def formula(self, name: str, offset: int) -> Syntax | None:
        """The one that the user gave for a name, read as if it stood at its first use."""
        if isinstance(text := self.values.get(name), str) and name not in self._formulas:
            tokens, *_ = statements(f"{'':{offset}}({text})", offset, is_plain=True)
            if isinstance(
                node := MathematicaGrammar(is_plain=True, takes_decimals=True).parse(tokens), Refusal
            ):
                raise Refusal(offset, f"in the value of {name}, {text!r}: {node.message}", InputError)
            if inner := [token.text for token in tokens if isinstance(self.values.get(token.text), str)]:
                message = (
                    f"the value of {name} uses {inner[0]}, which is set to a formula itself; write it out"
                )
                raise Refusal(offset, message, InputError)
            self._formulas[name] = node
        return self._formulas.get(name)

    def letter_in(self, node: Syntax) -> str | None:
        if isinstance(node, Operations):
            return next(filter(None, (self.letter_in(part) for _, _, part in node.parts)), None)
        if isinstance(node, Symbol) and node.name in self._formulas:
            return self.letter_in(self._formulas[node.name])
        return node.name if isinstance(node, Symbol) else None

    def check(self) -> None:
        spin = next((x for x in (self.spin_letter, *SPIN_LETTERS) if x in self.letters), None)
        unset = self.unset | {name: offset for name, offset in self.letters.items() if name != spin}
        if unset:
            first, *others = sorted(unset, key=unset.__getitem__)
            also = f" (also {', '.join(name[:40] for name in others[:20])})" if others else ""
            raise Refusal(unset[first], f"unknown symbol {first[:40]!r}{also}{remedy(first, spin)}")
