"""A user's text, which remembers through every rewriting where each character came from."""

import re
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

from qscalg.errors import InputError, ParseError

MAX_CHARACTERS = 1 << 26

_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d", "-")
    | dict.fromkeys("\u00b7\u00d7\u2217\u22c5", "*")
    | dict.fromkeys("\u200b\u2062\ufeff\x1a", " ")
    | dict.fromkeys("\u00f7\u2215", "/")
)


class Refusal(Exception):
    """Why a part of a text cannot be read. It becomes an error only if the value depends on that part."""

    def __init__(self, offset: int, message: str, kind: type[InputError] = ParseError) -> None:
        super().__init__(offset, message, kind)
        self.offset, self.message, self.kind = offset, message, kind


class Token(NamedTuple):
    kind: str
    """number, decimal, name, mark or end, or a kind that one language has"""
    text: str
    offset: int
    starts_line: bool = False


class Source:
    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.text = self._original = re.sub(r"\r+\n?", "\n", text).translate(_LOOKALIKES)
        self._rewritings: list[tuple[list[int], list[int]]] = []

    def rewrite(self, pattern: re.Pattern[str], replacement: Callable[[re.Match[str]], str]) -> None:
        places, removed = [0], [0]

        def replace(match: re.Match[str]) -> str:
            if len(text := replacement(match)) != len(match[0]):
                removed.append(removed[-1] + len(match[0]) - len(text))
                places.append(match.end() - removed[-1])
            return text

        self.text = pattern.sub(replace, self.text)
        self._rewritings.append((places, removed))

    def error(self, refusal: Refusal) -> InputError:
        offset = refusal.offset
        for places, removed in reversed(self._rewritings):
            offset += removed[bisect_right(places, offset) - 1]
        line = self._original.count("\n", 0, offset) + 1
        column = offset - self._original.rfind("\n", 0, offset)
        return refusal.kind(f"{self.name}, line {line}, column {column}: {refusal.message}")
