"""What the statements of a FORM program define."""

import re
from bisect import bisect_right
from itertools import pairwise

from qscalg.formats.reading.form_grammar import CONTINUATION, FormGrammar, expand_macros, statements
from qscalg.formats.reading.heading import ROOT_REMARK, Heading, remarked_root
from qscalg.formats.reading.program import Definition, Program
from qscalg.formats.reading.source import Refusal, Source, Token
from qscalg.formats.reading.syntax import Symbol, Syntax, spelled
from qscalg.formats.reading.vocabulary import is_function

_PRINT_IT = "let FORM print the result, and read that"
_DEFINING = re.compile(r"l|local|g|global", re.I)
_SUBSTITUTING = re.compile(r"id|identify|al|also", re.I)
_DECLARING = re.compile(
    r"[sn]|symbols?|[cn]?f|[cn]?fun(ctions?)?|commuting|auto|autodeclare|i|index|indices|v|vectors?|[cn]?tensors?"
    r"|[cn]?table",
    re.I,
)
_HARMLESS = re.compile(
    r"p|n?print|format|a?b|(anti)?brackets?|on|off|n?write|drop|dimension|set|moduleoption", re.I
)
_HIDING = re.compile(r"n?skip|n?hide|unhide|pushhide|pophide", re.I)
_LOADING = re.compile(r"#[ \t]*(?:include|call)\b", re.I)
_PACKAGE = re.compile(r"#[ \t]*include-?[ \t]+(?:summer|harmpol)\w*\.h[ \t]*$", re.I)


class FormProgram(Program):
    """An ``id`` of a symbol is followed. Any other computing spoils the expressions before it."""

    def __init__(self, source: Source, heading: Heading | None, is_strict: bool) -> None:
        super().__init__(source, heading)
        self._grammar = FormGrammar()
        self._grammar.is_strict = is_strict
        self._expressions: dict[str, list[Definition]] = {}
        self._substitutions: dict[str, list[Definition]] = {}
        self._modules = [-1]
        self._printed: set[Definition] = set()
        self._restricted: dict[str, Refusal] = {}
        self._spoilers: list[Refusal] = []
        self._last_substitution = -1
        self._brought: set[str] = set()  # by the last 'id', and which an 'also' therefore does not replace
        self._is_program = self._hides = False
        if heading and (remark := ROOT_REMARK.search(source.text, 0, 20000)):
            self._expressions["x"] = [Definition("x", -1, remarked_root(remark))]
        source.rewrite(CONTINUATION, lambda _: "")
        expand_macros(source)
        for tokens in statements(source.text):
            self._read(tokens)
        self.with_arguments = self._grammar.with_arguments

    def _spoil(self, token: Token) -> None:
        message = f"{token.text[:40]!r} may change the expression and is not followed; {_PRINT_IT}"
        self._spoilers.append(Refusal(token.offset, message))

    def _instruction(self, token: Token) -> None:
        if token.kind == "module" and token.text.lower() in (".sort", ".store", ".global"):
            self._modules.append(token.offset)
            self._hides |= token.text.lower() == ".store"
        elif not _LOADING.match(token.text):
            raise Refusal(token.offset, f"{token.text[:40]!r} is not followed; {_PRINT_IT}")
        elif not _PACKAGE.match(token.text):
            self._spoil(token)

    def _declare(self, tokens: list[Token]) -> None:
        """A bracket or a # after a name gives it a range of powers, a symmetry or another rule."""
        for name, after in pairwise(tokens):
            if name.kind == "name" and after.text in ("(", "#"):
                refusal = Refusal(
                    name.offset,
                    f"this declaration gives {name.text} a rule that is not followed; {_PRINT_IT}",
                )
                if tokens[0].text.lower().startswith("auto"):
                    raise refusal
                self._restricted[name.text] = refusal

    def _definition(
        self, name: str, tokens: list[Token], start: int, is_auxiliary: bool = False
    ) -> Definition:
        uses = frozenset(token.text for token in tokens[start:] if token.kind == "name")
        body = self._grammar.parse(tokens, start)
        self.definitions.append(Definition(name, tokens[0].offset, body, uses, is_auxiliary=is_auxiliary))
        return self.definitions[-1]

    def _left_side(self, tokens: list[Token], start: int) -> tuple[Syntax | None, int]:
        """What stands before the '=', if that is a name with or without arguments, and the place after."""
        place = next((k for k, token in enumerate(tokens) if token.text == "="), 0)
        if place <= start or tokens[start].kind != "name":
            return None, place + 1
        strict, self._grammar.is_strict = self._grammar.is_strict, True
        left = self._grammar.parse([*tokens[start:place], tokens[-1]])
        self._grammar.is_strict = strict
        return None if isinstance(left, Refusal) or spelled(left) is None else left, place + 1

    def _substitute(self, tokens: list[Token]) -> None:
        start = 1 + (tokens[1].text == ",")
        left, place = self._left_side(tokens, start)
        first = tokens[start]
        if left is not None:
            definition = self._definition(spelled(left) or "", tokens, place, is_auxiliary=True)
        if tokens[0].text.lower().startswith("id"):
            self._brought.clear()
        is_followed = not self._hides and first.text not in self._brought and not is_function(first.text)
        self._brought.update(token.text for token in tokens[place:])
        if isinstance(left, Symbol) and is_followed:
            self._substitutions.setdefault(left.name, []).append(definition)
            self._last_substitution = definition.offset
        elif first.kind != "name" or tokens[start + 1].text != "(" or is_function(first.text):
            self._spoil(tokens[0])  # else it needs a function that no readable expression holds

    def _expression(self, tokens: list[Token], left: Syntax, place: int, is_printed: bool) -> None:
        definition = self._definition(spelled(left) or "", tokens, place)
        self._expressions.setdefault(definition.name, []).append(definition)
        if is_printed:
            self._printed.add(definition)

    def _read(self, tokens: list[Token]) -> None:
        first = tokens[0]
        if len(tokens) == 1:
            return self._instruction(first)
        word, after = first.text, tokens[1]
        has_operands = first.kind == "name" and (after.kind in ("name", "number") or after.text == ",")
        if after.text == "+=" and self.definitions:  # the rest of a long expression in C
            name = self.definitions[-1].name if word == "_" else word
            rest = [first._replace(text=name), after._replace(text="+"), *tokens[2:]]
            return self._expression(rest, Symbol(first.offset, name), 0, True)
        left, place = self._left_side(tokens, 0)
        if left is not None:
            return self._expression(tokens, left, place, True)
        if has_operands and _DEFINING.fullmatch(word) and place > 1:
            left, place = self._left_side(tokens, 1 + (after.text == ","))
            if not self._is_program:  # what stood before it without a name declared something
                self.definitions = [each for each in self.definitions if each.name]
            self._is_program = self._grammar.is_strict = True
            return self._spoil(first) if left is None else self._expression(tokens, left, place, False)
        if has_operands and word.lower() in ("mod", "modulus"):
            raise Refusal(first.offset, f"a modulus is not followed; {_PRINT_IT}")
        is_statement = word not in self._expressions and (
            has_operands or after.kind == "end" or len(word) > 2
        )
        if has_operands and _SUBSTITUTING.fullmatch(word):
            self._substitute(tokens)
        elif has_operands and _DECLARING.fullmatch(word):
            self._declare(tokens)
        elif is_statement and _HIDING.fullmatch(word):
            self._hides = True
        elif (
            (is_statement or self._is_program) and word not in self._expressions and _HARMLESS.fullmatch(word)
        ):
            pass
        elif (
            first.kind == "name"
            and word not in self._expressions
            and not is_function(word)
            and (self._is_program or word.lower() == "multiply" or (has_operands and place > 1))
        ):
            self._spoil(first)
        else:
            self._printed.add(self._definition("", tokens, 0))
        return None

    def definition_of(self, name: str, user: Definition, time: int, is_factor: bool) -> Definition | None:
        if name in self._restricted:
            raise self._restricted[name]
        known = self._expressions.get(name, [])
        if count := bisect_right(known, user.offset - 1, key=_offset):
            if not is_factor and self._last_substitution > user.offset:
                raise _not_a_factor(name, self._last_substitution)
            if user in self._printed:
                return known[count - 1]
            module = self._modules[bisect_right(self._modules, user.offset) - 1]
            return known[max(bisect_right(known, module, key=_offset) - 1, 0)]  # as the module first had it
        later = self._substitutions.get(name, [])
        if (place := bisect_right(later, user.offset, key=_offset)) == len(later):
            return None
        if not is_factor:
            raise _not_a_factor(name, later[place].offset)
        return later[place]

    def defines(self, head: str) -> bool:
        if head in self._restricted:
            raise self._restricted[head]
        return False

    def check(self, definition: Definition, time: int) -> None:
        place = bisect_right(self._spoilers, definition.offset, key=lambda refusal: refusal.offset)
        if place < len(self._spoilers) and not definition.is_auxiliary:
            raise self._spoilers[place]


def _offset(definition: Definition) -> int:
    return definition.offset


def _not_a_factor(name: str, offset: int) -> Refusal:
    return Refusal(
        offset,
        f"'id' does not reach {name} in a divisor, an exponent or an argument; define the value "
        "as an expression before its use, or give it with --set in place of the 'id'",
    )
