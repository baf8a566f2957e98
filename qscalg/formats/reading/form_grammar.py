"""The tokens, statements and expressions of FORM, and of what it prints in any of its exact formats."""

import re
from collections.abc import Iterator

from qscalg.errors import LimitError
from qscalg.formats.reading.source import MAX_CHARACTERS, Refusal, Source, Token
from qscalg.formats.reading.syntax import DECIMAL, Application, Grammar, Syntax, decimal_value
from qscalg.formats.reading.vocabulary import is_function

CONTINUATION = re.compile(r"\\[ \t]*\n[ \t]*|&?\n {5}&(?: (?=\S))?")
_MACRO = re.compile(r'^[ \t]*#(?i:(?:re)?define)[ \t]+(\w+)[ \t]+"([^"`\n]*)"[ \t]*$|^\*.*|`(\w+)\'', re.M)
_LOG = r"(?:T|Par)?FORM [0-9].*|.*(?:Generated terms|Terms in output|Bytes used) *= *[0-9]+ *$"
_LOG += r"|.* sec out of [0-9.]+ sec *$"
_TOKEN = re.compile(
    rf"(?P<comment>^\*.*|^(?:{_LOG})|(?<=;)[ \t]*\*.*)"
    r"|(?:^|(?<=;))[ \t]*(?:(?P<module>\.[A-Za-z]+).*|(?P<instruction>#.*))"
    r"|(?P<newline>\n)|[^\S\n]+"
    r"|(?P<number>[0-9]+)(?:\.(?:D0)?)?(?![0-9.]|(?<=\.)[A-Za-z])|(?P<decimal>(?:[0-9]*\.[0-9]+|[0-9]+\.)(?:[eED][-+]?[0-9]+)?)"
    r"|(?P<name>(?:[^\W0-9]|\$)\w*|(?<![\w)\]])\[(?:[^][\n]|\[[^][\n]{0,200}\]){0,200}\])"
    r'|(?P<mark>\*\*|\+=|->|[-+*/^=;,()\[\]{}])|(?P<other>"[^"\n]{0,500}"|.)',
    re.M,
)


_QUIET = re.compile(r"#[ \t]*(?:[-+]|:(?![ \t]*comm)|(?:re)?define\b|message\b|write\b|printtimes\b)", re.I)


class FormGrammar(Grammar):
    is_strict = False

    def juxtaposed(self, left: Syntax) -> None:
        if self.token.kind == "decimal" or (self.peek(-1).kind, self.token.kind) == ("decimal", "number"):
            raise self.unexpected("")
        if self.token.kind == self.peek(-1).kind == "number":
            raise Refusal(
                self.token.offset,
                "two numbers in a row; write an operator between them or, if they are one number, join them",
            )
        if self.is_strict or (self.token.starts_line and not self.brackets):
            raise Refusal(
                self.token.offset, "FORM needs an operator or ';' before this; write the one that is meant"
            )

    def exponent(self, operator: Token) -> Syntax:
        node = self.signed(with_power=False)
        if self.token.text in ("^", "**"):
            raise Refusal(self.token.offset, "FORM has no a^b^c; write (a^b)^c or a^(b^c)")
        return node

    def is_call(self, name: Token) -> bool:
        return self.is_strict or is_function(name.text)

    def literal(self, token: Token) -> Syntax | None:
        return (
            Application(token.offset, DECIMAL, (decimal_value(token),)) if token.kind == "decimal" else None
        )


def expand_macros(source: Source) -> None:
    macros: dict[str, str] = {}
    room = MAX_CHARACTERS

    def replace(match: re.Match[str]) -> str:
        nonlocal room
        if match[1]:
            macros[match[1]] = match[2]
        text = macros.get(match[3], match[0])
        if (room := room - len(text)) < 0:
            raise Refusal(
                match.start(), f"the macros pass the limit of {MAX_CHARACTERS} characters", LimitError
            )
        return text

    if not re.search(r"^[ \t]*#[ \t]*(?:undefine|procedure)|define[^\n]{0,200}`", source.text, re.I | re.M):
        source.rewrite(_MACRO, replace)


def statements(text: str) -> Iterator[list[Token]]:
    """Each with an end token. An instruction, or the end of a module, is a single token."""
    tokens: list[Token] = []
    fresh, assigns, in_procedure = True, False, False
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        if kind is None or kind in ("newline", "comment"):
            fresh |= kind == "newline"
            continue
        token, fresh = Token(kind, match[kind], match.start(kind), fresh), False
        if in_procedure or (kind == "instruction" and re.match(r"#\s*procedure\b", token.text, re.I)):
            in_procedure = not (kind == "instruction" and re.match(r"#\s*endprocedure", token.text, re.I))
        elif kind == "instruction":
            if not _QUIET.match(token.text):
                if tokens:
                    raise Refusal(
                        token.offset, "an instruction inside a statement; let FORM print the expression"
                    )
                yield [token]
        elif kind == "module" or token.text == ";":
            if tokens:
                yield [*tokens, token._replace(kind="end")]
            tokens, assigns = [], False
            if kind == "module":
                if token.text.lower() == ".end":
                    return
                yield [token]
        else:
            if token.text == "=" and assigns and tokens[-1].starts_line and tokens[1].text == "=":  # Fortran
                yield [*tokens[:-1], tokens[-1]._replace(kind="end")]
                tokens = tokens[-1:]
            assigns |= token.text == "="
            tokens.append(token)
    if tokens:
        yield [*tokens, Token("end", "", len(text))]
