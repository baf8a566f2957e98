"""What the statements of a Mathematica file, or of a plain text, define."""

import re
from bisect import bisect_left

from attrs import evolve

from qscalg.formats.reading.effects import assigned_within, clears, ends_program, is_command, loads_file
from qscalg.formats.reading.heading import IN_TEXT, ROOT_REMARK, Heading, remarked_root
from qscalg.formats.reading.mathematica_grammar import (
    CLOSING,
    CONTINUATION,
    OPENING,
    OPERATORS,
    MathematicaGrammar,
    statements,
)
from qscalg.formats.reading.program import Definition, Program, generalisations
from qscalg.formats.reading.source import Refusal, Source, Token
from qscalg.formats.reading.syntax import (
    SUM_HEADS,
    Application,
    Symbol,
    Syntax,
    spelled,
)
from qscalg.sums.combinations import HALVES_REMARK


def _left_side(node: Syntax | Refusal) -> tuple[str, str | None] | None:
    """The name with _ for its pattern, and the variable of that. None for any other left side."""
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
        self._grammar = MathematicaGrammar(is_plain, bool(heading and heading.digits))
        self._is_plain = is_plain
        self._history: dict[str, list[Definition]] = {}
        self._heads: dict[str, list[str]] = {}
        self._special: dict[str, Refusal] = {}
        self._unreliable: dict[str, Refusal] = {}
        self._loads: list[Refusal] = []
        self._reassigns = False
        source.rewrite(CONTINUATION, lambda _: "")
        if is_plain:
            source.rewrite(re.compile(rf"(?<=\n)where {HALVES_REMARK}[ \t]*$", re.M), lambda _: ";")
        start = 0
        if is_plain and (match := IN_TEXT.match(source.text)) and heading:
            start = match.end()
            if remark := ROOT_REMARK.search(source.text):
                self._remember(Definition("x", -1, remarked_root(remark)))
            source.rewrite(re.compile(r"^where (?:x = .* is a root of .*)?", re.M), lambda _: ";")
        before: list[Token] = []
        for tokens in statements(source.text, start, is_plain):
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
        if first.text in OPERATORS:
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
        if (first.text in OPERATORS or self._is_plain) and not isinstance(last.body, Refusal):
            self.definitions[-1] = evolve(last, body=refusal)
            if last.name:
                self._history[last.name][-1] = self.definitions[-1]
        return refusal

    def _read(self, tokens: list[Token], before: list[Token], is_auxiliary: bool) -> None:
        depth, place = 0, 0
        for k, token in enumerate(tokens):
            if token.kind == "mark":
                depth += (token.text in OPENING) - (token.text in CLOSING)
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
            Definition(
                name, -1 if is_auxiliary and name else offset, body, uses, parameter, is_delayed, is_auxiliary
            )
        )
        if name:
            self._grammar.assigned.add(name)
            self._remember(self.definitions[-1])
        for general in generalisations(name) if parameter is None else ():
            self._special[general] = Refusal(
                offset,
                f"{name} is a special case of the function, and those "
                "are not followed; give it a name of its own",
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
