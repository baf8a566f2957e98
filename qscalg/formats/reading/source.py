"""Split Mathematica or FORM text into tokens, leaving out comments and joining continued lines."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from qscalg.errors import InputError, ParseError

# A text is FORM if it starts with a comment line, or has a statement or a sum that only FORM has.
_FORM = re.compile(
    r"\A\s*\*|^[ \t]*(?:(?:l|g|local|global)[ \t]+(?:\w+|\[[^][\n]*\])[ \t]*=|\.sort|\.end|#)|\bR\(",
    re.I | re.M,
)
_CONTINUATION = re.compile(r"(?<=[0-9])\\\n[ \t]*(?=[0-9])|\\[ \t]*\n")
_BRACKET_COMMENT = re.compile(r"\(\*|\*\)")
_COMMON = r"(?P<space>[^\S\n]+|\n)|(?P<number>[0-9]+)(?![0-9.])"
_NAME = r"[A-Za-z$][A-Za-z0-9_$]*"
_FORM_LINE = r"^\*.*|^[ \t]*(?:\.(?i:sort|end|store|global)\b.*|#[-+:].*)"
_FORM_NAME = r"(?<![\w)\]])\[[^][\n]*\]"
_MARKS = r"(?P<mark>:=|\*\*|[-+*/^=;,()\[\]{}])|(?P<other>[0-9]*\.[0-9]*|.)"
_TOKEN = {
    False: re.compile(rf"(?P<open>\(\*)|{_COMMON}|(?P<name>{_NAME})|{_MARKS}"),
    True: re.compile(rf"(?P<line>{_FORM_LINE})|{_COMMON}|(?P<name>{_NAME}|{_FORM_NAME})|{_MARKS}", re.M),
}
_LOOKALIKES = str.maketrans({"\u2212": "-", "\u00d7": "*", "\u200b": " ", "\ufeff": " ", "\x1a": " "})


class Token(NamedTuple):
    kind: str
    """number, name, mark or end"""
    text: str
    offset: int
    starts_line: bool


class Source:
    """A text, which can say in which line and column of the original an offset lies."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self._original = re.sub(r"\r+\n?", "\n", text).translate(_LOOKALIKES)
        self._cuts, self._removed = [0], [0]
        for match in _CONTINUATION.finditer(self._original):
            self._cuts.append(match.start() - self._removed[-1])
            self._removed.append(self._removed[-1] + len(match[0]))
        self._text = _CONTINUATION.sub("", self._original)
        self.is_form = bool(_FORM.search(self._outside_comments()))

    def _outside_comments(self) -> str:
        kept, depth, start = [], 0, 0
        for match in _BRACKET_COMMENT.finditer(self._text):
            if depth == 0:
                kept.append(self._text[start : match.end()])
            depth, start = max(0, depth + (1 if match[0] == "(*" else -1)), match.end()
        return "".join(kept) + (self._text[start:] if depth == 0 else "")

    def error(self, offset: int, message: str, kind: type[InputError] = ParseError) -> InputError:
        offset += self._removed[bisect_right(self._cuts, offset) - 1]
        line, column = (
            self._original.count("\n", 0, offset) + 1,
            offset - self._original.rfind("\n", 0, offset),
        )
        return kind(f"{self.name}, line {line}, column {column}: {message}")

    def _comment_end(self, start: int) -> int:
        depth = 0
        for match in _BRACKET_COMMENT.finditer(self._text, start):
            depth += 1 if match[0] == "(*" else -1
            if depth == 0:
                return match.end()
        raise self.error(start, "this comment is never closed; end it with *)")

    def tokens(self) -> Iterator[Token]:
        offset, fresh = 0, True
        while match := _TOKEN[self.is_form].match(self._text, offset):
            kind, text = match.lastgroup or "", match[0]
            if kind == "other":
                advice = (
                    "decimals are not exact, so write a fraction"
                    if "." in text and len(text) > 1
                    else "remove it"
                )
                raise self.error(offset, f"unexpected {text[:20]!r}; {advice}")
            if kind in ("number", "name", "mark"):
                yield Token(kind, text, offset, fresh)
            fresh = text == "\n" or (fresh and kind in ("space", "line", "open"))
            offset = self._comment_end(offset) if kind == "open" else match.end()
        while True:
            yield Token("end", "", offset, True)
