"""The tokens, statements and expressions of Mathematica, and of plain text."""

import re
from collections.abc import Iterator

from qscalg._kernels.gmp import mpq
from qscalg.formats.reading.heading import numbered_root
from qscalg.formats.reading.program import SPIN_LETTERS
from qscalg.formats.reading.source import Refusal, Token
from qscalg.formats.reading.syntax import (
    DECIMAL,
    SUM_HEADS,
    Application,
    Grammar,
    Syntax,
    decimal_value,
    is_index_list,
)
from qscalg.formats.reading.vocabulary import is_function

CONTINUATION = re.compile(r"(?<=[0-9])\\\n[ \t]*(?=[0-9])|\\[ \t]*\n")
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
OPENING, CLOSING = {"(", "[", "{", "<|"}, {")", "]", "}", "|>"}
_ENDINGS = CLOSING | {"&", "!", "'", "_", "++", "--", ".", "%", "#", ";;"}
OPERATORS = ("+", "-", "*", "/", "^", "**")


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


def statements(text: str, offset: int, is_plain: bool) -> Iterator[list[Token]]:
    """Each with an end token: a semicolon, or an empty one where a line ends a whole expression."""
    tokens: list[Token] = []
    depth = 0
    for token in _tokens(text, offset, is_plain):
        if token.starts_line and tokens and not depth and not (is_plain and token.text in OPERATORS):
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
            depth += (token.text in OPENING) - (token.text in CLOSING)
            if depth < 0:
                raise Refusal(
                    token.offset, f"this {token.text!r} closes nothing; check the brackets before it"
                )
        tokens.append(token)
    if tokens:
        yield [*tokens, Token("end", "", len(text))]


class MathematicaGrammar(Grammar):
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
        is_doubtful = (self._is_plain and token.starts_line) or token.text.startswith(".")
        if is_doubtful and {token.kind, before.kind} <= {"number", "decimal"}:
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
                "this is an argument in Maple and a factor in Mathematica; write "
                "S[1,n] for the one, and S[1]*(n) for the other",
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
        if token.kind != "decimal" or ("e" in token.text and not self._is_plain):
            return None
        is_exact = self._takes_decimals or re.fullmatch(r"[0-9]+\*\^-?[0-9]+", token.text)
        return (
            decimal_value(token) if is_exact else Application(token.offset, DECIMAL, (decimal_value(token),))
        )
