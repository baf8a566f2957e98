"""Expressions as trees, and the part of their grammar that the languages share."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from typing import NamedTuple, TypeAlias

from qscalg._kernels.gmp import mpq
from qscalg.errors import LimitError
from qscalg.formats.reading.source import Refusal, Token
from qscalg.rings.zeta.algebraic import NumberField

MAX_NESTING = 100
MAX_NUMBER_DIGITS = 1 << 18

CLOSING = {"(": ")", "[": "]", "{": "}"}
LIST = "{}"
"""The head of a list."""
DECIMAL = "."
"""That of a decimal, whose one argument is its exact value."""

SUM_HEADS = {
    **dict.fromkeys(("S", "HS"), "harmonic"),
    **dict.fromkeys(("BS", "BinomialS"), "binomial"),
    **dict.fromkeys(("Omega", "OmegaS", "OS"), "omega"),
    "MixedS": "mixed",
}
"""The basis that each names."""


class Symbol(NamedTuple):
    offset: int
    name: str


class Application(NamedTuple):
    offset: int
    head: str
    arguments: tuple[Syntax, ...]


class Operations(NamedTuple):
    """Terms or factors, each with the operator before it and the offset of that."""

    offset: int
    parts: list[tuple[str, int, Syntax]]


class Raised(NamedTuple):
    offset: int
    base: Syntax
    exponent: Syntax


Syntax: TypeAlias = mpq | NumberField | Symbol | Application | Operations | Raised


def is_index_list(node: Syntax) -> bool:
    return isinstance(node, Application) and node.head in (LIST, "R")


def spelled(node: Syntax) -> str | None:
    """A name, a number or a name with such arguments, in one spelling; None for anything else."""
    if isinstance(node, Application):
        parts = [spelled(argument) for argument in node.arguments]
        return None if None in parts else f"{node.head}[{','.join(filter(None, parts))}]"
    return node.name if isinstance(node, Symbol) else str(node) if isinstance(node, mpq) else None


def decimal_value(token: Token) -> mpq:
    mantissa, *exponent = re.split(r"\*\^|[eED]", re.sub(r"`[0-9.]*", "", token.text))
    if len("".join(exponent)) > 5:
        raise Refusal(token.offset, "a decimal exponent is limited to 5 characters", LimitError)
    whole, _, places = mantissa.partition(".")
    return mpq(whole + places) * mpq(10) ** (sum(map(int, exponent)) - len(places))


class Grammar(ABC):
    """The parser of one expression. A language says what is a product, a power and a call."""

    def __init__(self) -> None:
        self.with_arguments: set[str] = set()
        """The heads of the sums that were read with an argument."""
        self.assigned: set[str] = set()
        """Such a name is no function, even if there is one that is called so."""
        self.token = Token("end", "", 0)
        self._tokens = [self.token]
        self._place = self._depth = self.brackets = 0

    @abstractmethod
    def juxtaposed(self, left: Syntax) -> None:
        """Refuse the product without a sign that begins at the token, if the language has none there."""

    @abstractmethod
    def exponent(self, operator: Token) -> Syntax: ...

    @abstractmethod
    def is_call(self, name: Token) -> bool:
        """Whether the round bracket after this name holds its arguments."""

    @abstractmethod
    def literal(self, token: Token) -> Syntax | None:
        """The value of a token that is no integer and no name."""

    def parse(self, tokens: list[Token], start: int = 0) -> Syntax | Refusal:
        """The expression from a place up to the last token, which is of the kind ``end``."""
        self._tokens, self._place, self.token = tokens, start, tokens[start]
        self._depth = self.brackets = 0
        try:
            node = self._sum()
            return node if self.token.kind == "end" else self.unexpected("an operator or ';'")
        except Refusal as refusal:
            return refusal.with_traceback(None)

    def peek(self, steps: int) -> Token:
        return self._tokens[min(self._place + steps, len(self._tokens) - 1)]

    def _advance(self) -> Token:
        token = self.token
        self._place += 1
        self.token = self._tokens[self._place]
        return token

    def unexpected(self, expected: str) -> Refusal:
        token = self.token
        if token.kind == "decimal":
            advice = "write a decimal as 2.5 or 2.5*10^3, with an operator before it"
        elif token.text in ("->", ":>", "/.", "//."):
            advice = "rules are not read, so apply them and save the result, or assign the value with '='"
        elif token.kind == "other":
            advice = "write what it stands for with letters, digits, brackets and + - * / ^"
        else:
            found = repr(token.text[:40]) if token.text else "the end of the text"
            return Refusal(token.offset, f"expected {expected}, found {found}")
        return Refusal(token.offset, f"unexpected {token.text[:40]!r}; {advice}")

    def _sum(self) -> Syntax:
        start, first = self.token.offset, self._product()
        if self.token.text not in ("+", "-"):
            return first
        parts = [("", start, first)]
        while self.token.text in ("+", "-"):
            operator = self._advance()
            parts.append((operator.text, operator.offset, self._product()))
        return Operations(start, parts)

    def _product(self) -> Syntax:
        parts = [("", self.token.offset, self.signed())]
        while True:
            token = self.token
            if token.text in ("*", "/"):
                self._advance()
            elif token.kind in ("number", "name", "decimal", "root") or token.text == "(":
                self.juxtaposed(parts[-1][2])
            else:
                return Operations(parts[0][1], parts) if parts[1:] else parts[0][2]
            parts.append(("/" if token.text == "/" else "*", token.offset, self.signed()))

    def signed(self, with_power: bool = True) -> Syntax:
        start, negative = self.token.offset, False
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise Refusal(
                start, f"nesting is limited to {MAX_NESTING} levels; expand the expression", LimitError
            )
        while self.token.text in ("+", "-"):
            negative ^= self._advance().text == "-"
        node = self._atom()
        if with_power and self.token.text in ("^", "**"):
            operator = self._advance()
            node = Raised(operator.offset, node, self.exponent(operator))
        self._depth -= 1
        if not negative:
            return node
        return (
            -node if isinstance(node, mpq) else Operations(start, [("", start, mpq(-1)), ("*", start, node)])
        )

    def _atom(self) -> Syntax:
        token = self.token
        if len(token.text) > MAX_NUMBER_DIGITS:
            raise Refusal(
                token.offset, f"a number or a name is limited to {MAX_NUMBER_DIGITS} digits", LimitError
            )
        if token.kind == "number":
            return mpq(self._advance().text)
        if token.kind == "name":
            self._advance()
            if self.token.text == "[" or (
                self.token.text == "(" and token.text not in self.assigned and self.is_call(token)
            ):
                return self._applied(token)
            return Symbol(token.offset, token.text)
        if token.text == "{":
            return Application(token.offset, LIST, self._bracketed())
        if token.text == "(":
            return self._bracketed(single=True)[0]
        if (value := self.literal(token)) is None:
            raise self.unexpected("a number, a name or '('")
        self._advance()
        return value

    def _bracketed(self, single: bool = False) -> tuple[Syntax, ...]:
        closing, items = CLOSING[self._advance().text], []
        self.brackets += 1
        while True:
            if self.token.kind == "number" and self.peek(1).text == "," and len(self.token.text) < 9:
                items.append(self._atom())  # an index, of which a long file mostly consists
            else:
                items.append(self._sum())
            if single or self.token.text != ",":
                break
            self._advance()
        if self.token.text != closing:
            raise self.unexpected(repr(closing))
        self._advance()
        self.brackets -= 1
        return tuple(items)

    def _applied(self, name: Token) -> Syntax:
        head, arguments = name.text, self._bracketed()
        if head == "Subscript" and (letter := spelled(arguments[0])) in (*SUM_HEADS, "\u03b6"):
            head, arguments = letter or "", (Application(name.offset, LIST, arguments[1:]),)
            if self.token.text == "[" and head in SUM_HEADS:
                arguments += self._bracketed()
        if (
            head in SUM_HEADS
            and arguments[1:]
            and (is_index_list(arguments[0]) or not isinstance(arguments[-1], mpq))
        ):
            self.with_arguments.add(head)
        return Application(name.offset, head, arguments)
