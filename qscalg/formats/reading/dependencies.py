"""The steps of just those definitions that the chosen one depends on, each after those that it uses."""

from collections.abc import Mapping

from qscalg.errors import LimitError
from qscalg.formats.reading.machine import Step, Terms
from qscalg.formats.reading.meaning import SPIN, Symbols, Translation, Use
from qscalg.formats.reading.program import Definition, Program
from qscalg.formats.reading.source import Refusal


def steps_of(program: Program, chosen: Definition, values: Mapping[str, Terms | str]) -> tuple[Step, ...]:
    symbols = Symbols(program, values)
    end = len(program.source.text)
    program.check(chosen, end)
    if chosen.parameter:
        symbols.letters[chosen.parameter], symbols.spin_letter = chosen.offset, chosen.parameter
    places: dict[Use, int] = {}
    steps: list[Step] = []
    path: list[tuple[Use, list[Step], list[Step]]] = []
    open_definitions: set[Definition] = set()

    def enter(use: Use, offset: int) -> None:
        if use.definition in open_definitions:
            raise Refusal(offset, f"{use.definition.label} is defined by itself; write it out")
        if len(steps) > 10 * end + 10000:
            raise Refusal(offset, "the functions here are called too often; write the terms out", LimitError)
        own = Translation(symbols, use).steps
        path.append((use, own, [step for step in own if step.operator == "kept"]))
        open_definitions.add(use.definition)

    enter(Use(chosen, end, SPIN), chosen.offset)
    while path:
        use, own, waiting = path[-1]
        if not waiting:
            steps += (
                step._replace(operand=places[step.operand]) if step.operator == "kept" else step
                for step in own
            )
            steps.append(Step("keep", max(use.definition.offset, 0)))
            places[use] = len(places)
            open_definitions.remove(path.pop()[0].definition)
        elif (step := waiting.pop()).operand not in places:
            enter(step.operand, step.offset)
    symbols.check()
    return tuple(steps)
