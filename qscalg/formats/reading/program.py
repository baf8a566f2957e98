"""The definitions that a text makes, whatever its language, and the choice of one."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence

from attrs import frozen

from qscalg.errors import InputError, ParseError
from qscalg.formats.reading.characters import plain_name
from qscalg.formats.reading.heading import Heading
from qscalg.formats.reading.source import Refusal, Source
from qscalg.formats.reading.syntax import Syntax

SPIN_LETTERS = ("n", "N", "M", "S")


@frozen(eq=False)
class Definition:
    name: str
    """Empty for an expression that is assigned to none. A pattern is written ``_``, as in ``gam[2,_]``."""
    offset: int
    body: Syntax | Refusal
    uses: frozenset[str] = frozenset()
    """The names in its right side."""
    parameter: str | None = None
    is_delayed: bool = False
    is_auxiliary: bool = False
    """Such a one is chosen by default only if there is no other."""

    @property
    def label(self) -> str:
        """The name without the argument that is the spin."""
        return _label(self.name)


def _label(name: str) -> str:
    if not (match := re.fullmatch(r"([^][()]+)[\[(](.*)[\])]", name)):
        return name
    kept = [part for part in match[2].split(",") if part not in SPIN_LETTERS and not part.endswith("_")]
    return f"{match[1]}[{','.join(kept)}]" if kept else match[1]


class Program(ABC):
    """A reader fills it. Its language then says which definition a name means."""

    def __init__(self, source: Source, heading: Heading | None) -> None:
        self.source, self.heading = source, heading
        self.definitions: list[Definition] = []
        self.with_arguments: set[str] = set()
        """The heads of the sums that have an argument somewhere in the text."""

    @abstractmethod
    def definition_of(self, name: str, user: Definition, time: int, is_factor: bool) -> Definition | None:
        """What a name in the right side of ``user`` means, when that is evaluated at the offset ``time``.

        It is a factor unless it stands in a divisor, an exponent or an argument.
        """

    @abstractmethod
    def check(self, definition: Definition, time: int) -> None:
        """Refuse a definition that something unread may have changed."""

    def defines(self, head: str) -> bool:
        """Whether the text gives this function a meaning of its own."""
        return False

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.label for each in self.definitions if each.name))

    def _listed(self) -> str:
        return ", ".join(name[:40] for name in self.names[:20]) + ", ..." * (len(self.names) > 20)

    def _named(self, name: str) -> Sequence[Definition]:
        plain = plain_name(name) if isinstance(name, str) else ""
        for found in (
            [each for each in self.definitions if each.name == plain],
            [each for each in self.definitions if each.label == _label(plain)],
            [each for each in self.definitions if each.name.partition("[")[0] == plain],
        ):
            if plain and found:
                return found
        raise InputError(
            f"{self.source.name} does not assign {name!r}; it assigns {self._listed() or 'no names'}"
        )

    def _default(self) -> Sequence[Definition]:
        if unnamed := [each for each in self.definitions if not each.name]:
            if unnamed[1:]:
                first = unnamed[0].body
                raise (
                    first
                    if isinstance(first, Refusal)
                    else Refusal(
                        unnamed[1].offset,
                        "a new statement or a product? This is a second expression without a name; assign "
                        "names to both, or join them with an operator at the end of the line before",
                    )
                )
            return unnamed
        main = [each for each in self.definitions if not each.is_auxiliary] or self.definitions
        used = {name for each in self.definitions for name in each.uses}
        return [each for each in main if (each.name.partition("[")[0] or each.name) not in used] or main[-1:]

    def chosen(self, name: str | None) -> Definition:
        if not self.definitions:
            raise ParseError(f"{self.source.name} holds no expression")
        found = self._default() if name is None else self._named(name)
        if len({each.name for each in found}) > 1:
            raise InputError(
                f"{self.source.name} assigns {self._listed()}; choose one "
                "by its name (on the command line, --name)"
            )
        return found[-1]


def generalisations(name: str) -> list[str]:
    """The name with each one of its integer arguments in turn replaced by a pattern."""
    places = list(re.finditer(r"(?<=[\[,])-?[0-9]+(?=[,\]])", name)) if len(name) < 200 else []
    return [f"{name[: match.start()]}_{name[match.end() :]}" for match in places]
