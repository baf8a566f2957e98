"""Mathematica's input form, and plain text, which differs from it where a person would read it otherwise."""

import re
from bisect import bisect_left
from collections.abc import Iterator

from attrs import evolve

from qscalg._kernels.gmp import mpq
from qscalg.errors import LimitError
from qscalg.formats.reading.effects import assigned_within, clears, ends_program, is_command, loads_file
from qscalg.formats.reading.heading import IN_TEXT, ROOT_REMARK, Heading, numbered_root, remarked_root
from qscalg.formats.reading.program import SPIN_LETTERS, Definition, Program, generalisations
from qscalg.formats.reading.source import Refusal, Source, Token
from qscalg.formats.reading.syntax import (
    SUM_HEADS,
    Application,
    Grammar,
    Symbol,
    Syntax,
    is_index_list,
    spelled,
)
from qscalg.formats.reading.vocabulary import is_function

_CONTINUATION = re.compile(r"(?<=[0-9])\\\n[ \t]*(?=[0-9])|\\[ \t]*\n")
_COMMENT = re.compile(r"\(\*|\*\)")
_TOKEN = re.compile(
    r"[^\S\n]*(?:(?P<newline>\n)|(?P<open>\(\*)"
    r"|(?P<number>[0-9]+)(?![0-9.`]|\*\^|e-?[0-9])"
    r"|(?P<root>Root\[[-+*^#0-9\s]{1,9999}&\s*,\s*[0-9]{1,2}(?:,\s*0)?\])"
    r"|(?P<name>(?:[^\W0-9_]|\$)(?:[^\W_]|\$)*(?:_[^\W_]+)*(?:_(?![\w.]))?)"
    r"|(?P<decimal>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:`[0-9.]*)?(?:(?:\*\^|e)-?[0-9]+)?)"
    r'|(?P<string>"(?:[^"\\]|\\[\s\S])*+"?)|(?P<load><<[ \t]*(?:"[^"\n]*"|[^\s;]*))'
    r"|(?P<mark>=[=!]=|\^?:=|[-+*/^=!<>]=|/[.;:@]|//\.?|[-:]>|\*\*|--|\+\+|<\||\|>|;;|[-+*/^=;,()\[\]{}])"
    r"|(?P<other>\\\[\w{1,40}\]|\S))"
)
_OPENING, _CLOSING = {"(", "[", "{", "<|"}, {")", "]", "}", "|>"}
_ENDINGS = _CLOSING | {"&", "!", "'", "_", "++", "--", ".", "%", "#", ";;"}
_OPERATORS = ("+", "-", "*", "/", "^", "**")


def comment_end(text: str, start: int) -> int | None:
    depth = 0
    for match in _COMMENT.finditer(text, start):
        depth += 1 if match[0] == "(*" else -1
        if depth == 0:
            return match.end()
    return None


def _tokens(text: str, offset: int, is_plain: bool) -> Iterator[Token]:
    fresh = False
    while match := _TOKEN.match(text, offset):
        kind, offset = match.lastgroup or "", match.end()
        if kind == "newline":
            fresh = True
        elif kind == "open":
            if (end := comment_end(text, match.start(kind))) is None:
                raise Refusal(match.start(kind), "this comment is never closed; end it with *)")
            offset = end
        else:
            spelling = match[kind]
            if is_plain and spelling in ("--", "++"):
                spelling, offset = spelling[0], offset - 1
            yield Token(kind, spelling, match.start(kind), fresh)
            fresh = False


def _statements(text: str, offset: int, is_plain: bool) -> Iterator[list[Token]]:
    """Each with an end token: a semicolon, or an empty one where a line ends a whole expression."""
    tokens: list[Token] = []
    depth = 0
    for token in _tokens(text, offset, is_plain):
        if token.starts_line and tokens and not depth and not (is_plain and token.text in _OPERATORS):
            last = tokens[-1]
            if last.kind not in ("mark", "other") or last.text in _ENDINGS:
                yield [*tokens, Token("end", "", last.offset + len(last.text))]
                tokens = []
        if token.kind == "mark":
            if token.text == ";" and not depth:
                if tokens:
                    yield [*tokens, token._replace(kind="end")]
                tokens = []
                continue
            depth += (token.text in _OPENING) - (token.text in _CLOSING)
            if depth < 0:
                raise Refusal(
                    token.offset, f"this {token.text!r} closes nothing; check the brackets before it"
                )
        tokens.append(token)
    if tokens:
        yield [*tokens, Token("end", "", len(text))]


class _MathematicaGrammar(Grammar):
    def __init__(self, is_plain: bool, takes_decimals: bool) -> None:
        super().__init__()
        self._is_plain, self._takes_decimals = is_plain, takes_decimals

    def _is_argument_ahead(self) -> bool:
        """Whether the round bracket ahead holds nothing but the spin, integers and signs."""
        for step in range(1, 8):
            if (token := self.peek(step)).text == ")":
                return True
            if token.kind != "number" and token.text not in (*SPIN_LETTERS, "j", "+", "-", "*", "/"):
                break
        return False

    def juxtaposed(self, left: Syntax) -> None:
        token, before = self.token, self.peek(-1)
        if self._is_plain and token.starts_line and token.kind == before.kind == "number":
            raise Refusal(
                token.offset, "two numbers in a row; write '*' between them or, if they are one, join them"
            )
        if (
            isinstance(left, Application)
            and left.head in SUM_HEADS
            and (isinstance(left.arguments[-1], mpq) or is_index_list(left.arguments[-1]))
            and token.text == "("
            and token.offset == before.offset + 1
            and self._is_argument_ahead()
        ):
            raise Refusal(
                token.offset,
                "this is an argument in Maple and a factor in Mathematica; write S[1,n] for the one, and "
                "S[1]*(n) for the other",
            )

    def exponent(self, operator: Token) -> Syntax:
        if operator.text == "**" and not self._is_plain:
            raise Refusal(operator.offset, "in Mathematica '**' is no power; write '^' if one is meant")
        return self.signed()

    def is_call(self, name: Token) -> bool:
        if name.text == "S":
            first = 1 + (self.peek(1).text == "-")
            after = self.peek(first + 1).text
            is_sum = self.peek(1).text in ("R", "{") or (
                self.peek(first).kind == "number" and after in (",", ")")
            )
            if not is_sum or self.token.offset != name.offset + 1:
                return False
            if after == ")" and not self._is_plain:
                raise Refusal(name.offset, "in Mathematica this is a product; write S[1] for a sum, or S*1")
            return True
        return (
            self.peek(-3).text in SUM_HEADS if name.text == "R" else self._is_plain and is_function(name.text)
        )

    def literal(self, token: Token) -> Syntax | None:
        if token.kind == "root":
            polynomial, _, number = token.text[5:-1].partition("&")
            return numbered_root(polynomial, int(number.split(",")[1]), token.offset)
        if token.kind != "decimal":
            return None
        is_exact = re.fullmatch(r"[0-9]+\*\^-?[0-9]+", token.text)
        if not is_exact and not (self._takes_decimals and (self._is_plain or "e" not in token.text)):
            return None
        mantissa, _, exponent = re.sub(r"`[0-9.]*", "", token.text).replace("*^", "e").partition("e")
        if len(exponent) > 5:
            raise Refusal(token.offset, "a decimal exponent is limited to 5 characters", LimitError)
        whole, _, places = mantissa.partition(".")
        return mpq(whole + places) * mpq(10) ** (int(exponent or 0) - len(places))


def _left_side(node: Syntax | Refusal) -> tuple[str, str | None] | None:
    """The name with _ for its pattern, and the variable of that; None unless it is a name, perhaps with
    arguments.
    """
    if isinstance(node, Symbol):
        return node.name, None
    if not isinstance(node, Application) or spelled(node) is None or not node.head[0].isalpha():
        return None
    parts = [re.sub(r"_Integer$", "_", spelled(argument) or "") for argument in node.arguments]
    patterns = [part for part in parts if part.endswith("_")]
    name = f"{node.head}[{','.join('_' if part in patterns else part for part in parts)}]"
    return name, patterns[0][:-1] if len(patterns) == 1 else None


class MathematicaProgram(Program):
    """The chosen name has the value that it would have at the end of the text."""

    def __init__(self, source: Source, heading: Heading | None, is_plain: bool) -> None:
        super().__init__(source, heading)
        self._grammar = _MathematicaGrammar(is_plain, heading is not None)
        self._is_plain = is_plain
        self._history: dict[str, list[Definition]] = {}
        self._heads: dict[str, list[str]] = {}
        self._special: dict[str, Refusal] = {}
        self._unreliable: dict[str, Refusal] = {}
        self._loads: list[Refusal] = []
        self._reassigns = False
        source.rewrite(_CONTINUATION, lambda _: "")
        start = 0
        if is_plain and (match := IN_TEXT.match(source.text)) and heading:
            start = match.end()
            if remark := ROOT_REMARK.search(source.text):
                self._remember(Definition("x", -1, remarked_root(remark)))
            source.rewrite(re.compile(r"^where (?:x = .* is a root of .*)?", re.M), lambda _: ";")
        before: list[Token] = []
        for tokens in _statements(source.text, start, is_plain):
            if ends_program(tokens):
                break
            count = len(self.definitions)
            self._read(tokens, before, is_auxiliary=bool(start and count))
            before = tokens if len(self.definitions) > count else []
        self.with_arguments = self._grammar.with_arguments

    def _remember(self, definition: Definition) -> None:
        head = definition.name.partition("[")[0]
        if definition.name in self._history:
            self._reassigns = True
        else:
            self._heads.setdefault(head, []).append(definition.name)
        self._history.setdefault(definition.name, []).append(definition)

    def _note_effects(self, tokens: list[Token], start: int, is_delayed: bool) -> None:
        """Mark what a statement that is not followed may change."""
        first = tokens[0]
        advice = "in a way that is not followed; save the final value with Put, and read that"
        if loads_file(tokens) or clears(tokens):
            self._loads.append(
                Refusal(first.offset, f"this statement may change earlier assignments {advice}")
            )
        for token in assigned_within(tokens, start):
            refusal = Refusal(token.offset, f"{token.text[:40]} is changed here {advice}")
            if is_delayed or any(each.text in ("&", "Function", ":>", ":=") for each in tokens[start:200]):
                self._unreliable.setdefault(token.text, refusal)
            elif first.text not in ("Clear", "ClearAll", "Remove") or token.text in self._heads:
                if self._heads.get(token.text, [token.text]) == [token.text] and token.text not in SUM_HEADS:
                    self._remember(Definition(token.text, first.offset, refusal))
                else:
                    self._unreliable.setdefault(token.text, refusal)

    def _continues(self, tokens: list[Token], before: list[Token]) -> Refusal | None:
        """Mathematica has ended a statement at a line break, where the writer may not have meant it to."""
        if not before or before[-1].text:
            return None
        first, last = tokens[0], self.definitions[-1]
        if first.text in _OPERATORS:
            refusal = Refusal(
                first.offset,
                f"Mathematica ends a statement at the line break before this {first.text!r}; put the whole "
                "expression in round brackets if it goes on, and else end the line before with ';'",
            )
        elif last.name.partition("[")[0] in {token.text for token in tokens}:
            return None
        else:
            refusal = Refusal(
                first.offset, "a new statement or a product? End the line before with ';' or '*'"
            )
        if (first.text in _OPERATORS or self._is_plain) and not isinstance(last.body, Refusal):
            self.definitions[-1] = evolve(last, body=refusal)
            if last.name:
                self._history[last.name][-1] = self.definitions[-1]
        return refusal

    def _read(self, tokens: list[Token], before: list[Token], is_auxiliary: bool) -> None:
        depth, place = 0, 0
        for k, token in enumerate(tokens):
            if token.kind == "mark":
                depth += (token.text in _OPENING) - (token.text in _CLOSING)
                if not depth and token.text in ("=", ":="):
                    place = k
                    break
        left = _left_side(self._grammar.parse([*tokens[:place], tokens[-1]])) if place else None
        start = place + 1 if left else 0
        is_delayed = tokens[place].text == ":="
        self._note_effects(tokens, start, is_delayed)
        if not left and (place or is_command(tokens)):
            return
        name, parameter = left or ("", None)
        body = (None if left else self._continues(tokens, before)) or self._grammar.parse(tokens, start)
        offset, head = tokens[0].offset, name.partition("[")[0]
        if name.count("_,") + name.count("_]") > 1 or (parameter in self._history and not is_delayed):
            body = Refusal(
                offset, "a function is read if it has one variable, with no value of its own; write one so"
            )
        if any(token.text == "/;" for token in tokens):
            self._unreliable.setdefault(
                head, Refusal(offset, "conditions are not followed; write one formula")
            )
        uses = frozenset(token.text for token in tokens[start:] if token.kind == "name")
        self.definitions.append(
            Definition(name, -1 if is_auxiliary else offset, body, uses, parameter, is_delayed, is_auxiliary)
        )
        if name:
            self._grammar.assigned.add(name)
            self._remember(self.definitions[-1])
        for general in generalisations(name) if parameter is None else ():
            self._special[general] = Refusal(
                offset,
                f"{name} is a special case of the function, and those are not followed; give it a name of "
                "its own",
            )

    def definition_of(self, name: str, user: Definition, time: int, is_factor: bool) -> Definition | None:
        if (refusal := self._unreliable.get(name.partition("[")[0])) and refusal.offset < time:
            raise refusal
        if not (history := self._history.get(name)):
            return None
        if count := bisect_left(history, time, key=lambda each: each.offset):
            return history[count - 1]
        if history[1:] or (history[0].is_delayed and self._reassigns):
            raise Refusal(
                history[0].offset,
                f"{name} is used before this, and its value changes; assign it before its use",
            )
        return history[0]

    def defines(self, head: str) -> bool:
        return head in self._unreliable or self._heads.get(head, [head]) != [head]

    def check(self, definition: Definition, time: int) -> None:
        if refusal := self._special.get(definition.name):
            raise refusal
        place = bisect_left(self._loads, definition.offset, key=lambda refusal: refusal.offset)
        if definition.name and place < len(self._loads) and self._loads[place].offset < time:
            raise self._loads[place]
        latest = self.definition_of(definition.name, definition, time, True)
        if latest and isinstance(latest.body, Refusal):
            raise latest.body
