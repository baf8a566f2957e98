"""Read expressions in harmonic sums as Mathematica and FORM write them. Nothing is ever executed."""

import re

from qscalg._kernels.gmp import mpq
from qscalg.errors import InputError, LimitError, ParseError
from qscalg.formats.reading.expression import (
    MAX_BITS,
    MAX_EXPONENT,
    PLAIN,
    Expression,
    ShiftedSum,
    Step,
    Value,
)
from qscalg.formats.reading.source import Source, Token
from qscalg.rings.words import Indices
from qscalg.rings.zeta.single_valued import combination
from qscalg.rings.zeta.value import PUBLISHED_NAMES, polynomial_of, zeta

MAX_CHARACTERS = 1 << 26
MAX_NESTING = 100
MAX_WEIGHT = 40
MAX_SHIFT = 20

_UNNAMED = " "  # the name of an expression that is assigned to none
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_VARIABLES = ("n", "N", "M", "S")
_SUMS = {"S": False, "HS": False, "BS": True, "BinomialS": True}
_ZETAS = ("Zeta", "zeta", "MZV", "Z")
_ASSIGNING = ("l", "local", "g", "global")
_IGNORED = re.compile(r"s|symbols?|cf|c?functions?|auto|autodeclare|print|format|b|brackets?|on|off", re.I)
_KNOWN = (
    "S[...], HS[...], S(R(...),N), z3, Zeta[3], Pi, g, the argument n, N or M, and names assigned earlier"
)


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.steps: list[Step] = []
        self.names: dict[str, None] = {}
        self.assignments: list[tuple[str, list[Step]]] = []
        self._tokens = source.tokens()
        self.token, self.following = next(self._tokens), next(self._tokens)
        self._depth = self._brackets = 0

    def _advance(self) -> Token:
        token, self.token, self.following = self.token, self.following, next(self._tokens)
        return token

    def _unexpected(self, expected: str) -> InputError:
        found = repr(self.token.text[:40]) if self.token.text else "the end of the text"
        return self.source.error(self.token.offset, f"expected {expected}, found {found}")

    def _expect(self, mark: str) -> None:
        if self.token.text != mark:
            raise self._unexpected(repr(mark))
        self._advance()

    def _at_assignment(self) -> bool:
        return self.token.kind == "name" and self.following.text in ("=", ":=")

    def statements(self) -> None:
        while self.token.kind != "end":
            keyword = self.source.is_form and (self.following.kind == "name" or len(self.token.text) > 1)
            if self.token.text == ";":
                self._advance()
            elif keyword and not self._at_assignment() and _IGNORED.fullmatch(self.token.text):
                while self.token.text not in (";", ""):
                    self._advance()
            else:
                if keyword and self.token.text.lower() in _ASSIGNING and self.following.kind == "name":
                    self._advance()
                if _UNNAMED in self.names and not self._at_assignment():
                    raise self.source.error(
                        self.token.offset, "a second expression without a name; assign names to them"
                    )
                self._statement()

    def _statement(self) -> None:
        start, name = self.token, _UNNAMED
        if self._at_assignment():
            name = self._advance().text
            if name in (*_VARIABLES, *_SUMS, *_ZETAS, "g"):
                raise self.source.error(
                    start.offset, f"{name!r} has a meaning of its own; assign to another name"
                )
            self._advance()
        self._sum()
        self.assignments.append((name, [*self.steps, Step("=", start.offset, name)]))
        self.steps = []
        self.names[name] = None
        if self.token.text not in (";", "") and not (self.token.starts_line and self._at_assignment()):
            raise self._unexpected("an operator or ';'")

    def _sum(self) -> None:
        self._product()
        while self.token.text in ("+", "-"):
            operator = self._advance()
            self._product()
            self.steps.append(Step(operator.text, operator.offset))

    def _product(self) -> None:
        self._signed()
        while True:
            token = self.token
            if token.text in ("*", "/"):
                self._advance()
            elif not (token.kind in ("number", "name") or token.text == "(") or self._at_assignment():
                return
            elif token.starts_line and not self._brackets:
                raise self.source.error(
                    token.offset, "a new statement or a product? End the line before with ';' or '*'"
                )
            self._signed()
            self.steps.append(Step("/" if token.text == "/" else "*", token.offset))

    def _signed(self, with_power: bool = True) -> None:
        start, negative = self.token, False
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self.source.error(
                start.offset, f"nesting is limited to {MAX_NESTING} levels; expand the expression", LimitError
            )
        while self.token.text in ("+", "-"):
            negative ^= self._advance().text == "-"
        self._atom()
        if with_power and self.token.text in ("^", "**"):
            operator = self._advance()
            if self.token.kind == "number" and mpq(self.token.text[:20]) > MAX_EXPONENT:
                raise self.source.error(
                    self.token.offset, f"exponents are limited to {MAX_EXPONENT}", LimitError
                )
            self._signed()
            self.steps.append(Step("^", operator.offset))
        if negative:
            self.steps += [Step("", start.offset, {PLAIN: mpq(-1)}), Step("*", start.offset)]
        self._depth -= 1

    def _atom(self) -> None:
        token = self.token
        if token.text == "(":
            self._advance()
            self._brackets += 1
            self._sum()
            self._expect(")")
            self._brackets -= 1
        elif token.kind == "number":
            if len(token.text) > MAX_BITS // 4:
                raise self.source.error(
                    token.offset, f"a number is limited to {MAX_BITS // 4} digits", LimitError
                )
            number = mpq(self._advance().text)
            self.steps.append(Step("", token.offset, {PLAIN: number} if number else {}))
        elif token.kind == "name":
            self.steps.append(self._named(self._advance()))
        else:
            raise self._unexpected("a number, a name or '('")

    def _named(self, token: Token) -> Step:
        name = token.text
        called = self.token.text == "[" or (
            self.token.text == "("
            and (name != "S" or self.source.is_form or self.token.offset == token.offset + 1)
        )
        if called and name in _SUMS:
            indices, argument, shift = self._arguments()
            if argument == "Infinity" or not indices or 0 in indices or (_SUMS[name] and min(indices) < 0):
                raise self.source.error(
                    token.offset,
                    f"{name} needs non-zero indices (positive ones if binomial) and a finite argument",
                )
            if sum(map(abs, indices)) > MAX_WEIGHT or abs(shift) > MAX_SHIFT:
                raise self.source.error(
                    token.offset,
                    f"a sum is limited to weight {MAX_WEIGHT}, and the shift of its argument to {MAX_SHIFT}",
                    LimitError,
                )
            return Step("", token.offset, ShiftedSum(_SUMS[name], shift, indices))
        if called and name in _ZETAS:
            indices, argument, _ = self._arguments()
            if argument != ("Infinity" if name == "Z" else None):
                raise self.source.error(
                    token.offset, "write a zeta value as Zeta[3], MZV[5,3] or Z[5,3,Infinity]"
                )
            return Step("", token.offset, self._zeta(token, indices))
        if name == "sign_" and self.token.text == "(":
            self.steps.append(Step("", token.offset, {PLAIN: mpq(-1)}))
            self._signed(with_power=False)
            return Step("^", token.offset)
        return Step("", token.offset, self._operand(token))

    def _operand(self, token: Token) -> Value | str:
        name = token.text
        if name in self.names:
            return name
        if name in _VARIABLES:
            return ""
        if name in ("g", "Pi", "pi_"):
            return {(int(name == "g"), int(name != "g"), ()): mpq(1)}
        if match := re.fullmatch(r"(?:z|zeta)([0-9]{1,4}(?:_[0-9]{1,4})*)", name):
            return self._zeta(token, tuple(map(int, match[1].split("_"))))
        for generator, (label, sign) in PUBLISHED_NAMES.items():
            if name == "Z{}_{}".format(*label):
                return {(0, 0, monomial): sign * c for monomial, c in combination(generator).items()}
        hint = "; papers often mean j = S + 2, so write it in n" if name == "j" else ""
        raise self.source.error(token.offset, f"unknown symbol {name[:40]!r}{hint}. Known are {_KNOWN}")

    def _zeta(self, token: Token, indices: Indices) -> Value:
        try:
            return {(0, 0, monomial): c for monomial, c in polynomial_of(zeta(*indices or (0,))).items()}
        except InputError as error:
            raise self.source.error(
                token.offset, str(error), LimitError if isinstance(error, LimitError) else ParseError
            ) from None

    def _integer(self) -> int:
        sign = -1 if self.token.text in ("+", "-") and self._advance().text == "-" else 1
        if self.token.kind != "number" or len(self.token.text) > 6:
            raise self._unexpected("a small integer")
        return sign * int(self._advance().text)

    def _arguments(self) -> tuple[Indices, str | None, int]:
        """Indices, bare or in {...} or R(...), then perhaps an argument and its shift."""
        closing, inner = _CLOSING[self._advance().text], None
        if self.token.text == "R" and self.following.text == "(":
            self._advance()
            inner = _CLOSING[self._advance().text]
        elif self.token.text == "{":
            inner = _CLOSING[self._advance().text]
        indices = [self._integer()]
        while self.token.text == "," and self.following.kind != "name":
            self._advance()
            indices.append(self._integer())
        if inner:
            self._expect(inner)
        argument, shift = None, 0
        if self.token.text == ",":
            self._advance()
            if self.token.text not in (*_VARIABLES, "Infinity"):
                raise self._unexpected("the argument n, N or M (j often means S + 2, so write it in n)")
            argument = self._advance().text
            shift = self._integer() if self.token.text in ("+", "-") else 0
        self._expect(closing)
        return tuple(indices), argument, shift


def _names_used(steps: list[Step]) -> set[str]:
    return {step.operand for step in steps[:-1] if isinstance(step.operand, str)}


def _program(assignments: list[tuple[str, list[Step]]], result: str) -> tuple[Step, ...]:
    """The steps of just those assignments that the result depends on."""
    needed, kept = {result}, [[Step("", 0, result)]]
    for name, steps in reversed(assignments):
        if name in needed:
            needed.remove(name)
            needed |= _names_used(steps)
            kept.append(steps)
    return tuple(step for steps in reversed(kept) for step in steps)


def parse_expression(text: str, name: str | None = None, *, source: str = "the text") -> Expression:
    """Parse an expression in harmonic sums, written for Mathematica or FORM.

    The text may assign several names, and use earlier ones in later ones.

    :param name: the assignment to take. By default it is the expression without a name or, failing
        that, the last assignment if it uses all the others.
    :param source: what error messages call the text.
    :raises ParseError: with the line and column of an unknown symbol or a syntax error.

    >>> parse_expression("8 g^2 S[1] (* one loop *)").at(4)
    gamma(4) = 50/3 g^2
    """
    if not isinstance(text, str):
        raise InputError(
            f"expected the text of an expression, got a {type(text).__name__}; for a file use read_expression"
        )
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"{source} has {len(text)} characters, and the limit is {MAX_CHARACTERS}; split it")
    parser = _Parser(Source(text, source))
    parser.statements()
    names = tuple(each for each in parser.names if each != _UNNAMED)
    used = {each for _, steps in parser.assignments for each in _names_used(steps)}
    unused = [each for each in names if each not in used]
    choices = [_UNNAMED] if _UNNAMED in parser.names else unused or names[-1:]
    listed = ", ".join(names[:20]) + ", ..." * (len(names) > 20)
    if not parser.names:
        raise ParseError(f"{source} holds no expression")
    if name is not None and name not in names:
        raise InputError(f"{source} does not assign {name!r}; it assigns {listed or 'no names'}")
    if name is None and len(choices) > 1:
        raise InputError(f"{source} assigns {listed}; choose one by its name (on the command line, --name)")
    return Expression(_program(parser.assignments, name or choices[0]), parser.source, names)
