"""From targets to their values: the paths, which they share, and then the digits of each."""

from functools import partial
from typing import NamedTuple

from qscalg._kernels.gmp import mpc, mpfr, mpq
from qscalg._support import arguments
from qscalg.curve.states import modes_text
from qscalg.errors import ConsistencyError, InputError, QscalgError
from qscalg.finite.ansatz import Trial
from qscalg.finite.confirmation import Approach, values_at
from qscalg.finite.costs import confirmation_cost, path_cost, table_cost
from qscalg.finite.numbers import Gaussian, exact_parts, in_decimals
from qscalg.finite.results import FinitePoint, FiniteTable
from qscalg.finite.start import summed_gamma
from qscalg.finite.state_paths import state_approaches
from qscalg.finite.targets import MAX_POINTS, Target, header
from qscalg.finite.trajectory_paths import trajectory_approaches
from qscalg.finite.walk import Stalled
from qscalg.runs.cost import fewer_digits
from qscalg.runs.run import Plan, Run, Task


class _FreeCharge(NamedTuple):
    """Its digits must serve gamma too, which may be far smaller."""

    target: Target

    def read(self, trial: Trial) -> list[mpc]:
        return [trial.parameters.value(self.target.free)]

    def scales(self, values: list[mpc]) -> list[mpfr]:
        charges = {self.target.given: self.target.place, self.target.free: values[0]}
        return [min(abs(values[0]), abs(charges["delta"] - charges["spin"] - self.target.twist))]


def _folded(target: Target) -> Target:
    """S is even in Delta, and each is real at a real value of the other."""
    real, imag = target.value
    return target._replace(value=(abs(real) if target.given == "delta" else real, abs(imag)))


def _unfolded(target: Target, free: Gaussian) -> Gaussian:
    real, imag = target.value
    is_mirrored = (imag < 0) != (target.given == "delta" and real < 0)
    return free[0], -free[1] if is_mirrored else free[1]


def _known(target: Target) -> Gaussian | None:
    """The free charge, where nothing is to be solved: at zero coupling, and at the protected point."""
    (real, imag), L = target.value, target.twist
    if target.given == "spin":
        return (real + L, imag) if not target.g or not (real or imag) else None
    if not target.g:  # the trajectory has become two straight lines, which meet at Delta = 1
        return (real - L, imag) if real > 1 else (mpq(1 - L), mpq(0))
    return (mpq(0), mpq(0)) if real == L and not imag else None


def stall_error(target: Target, stall: Stalled) -> QscalgError:
    last, asked = stall.last.parameters, arguments.complex_text(*target.value)
    if target.state:
        return ConsistencyError(
            f"the path of the state {modes_text(target.state.modes)} to g = {float(target.g):.6g} has "
            f"stalled; it came as far as {last}, and a checkpoint keeps that much"
        )
    if target.given == "spin" and not target.value[1] and abs(last.delta) < 0.2:
        return InputError(
            f"no real Delta has the spin {asked}, since the trajectory turns at Delta = 0; the nearest point "
            f"reached is {last}. Take a larger spin or a complex one, or ask for the spin at a given Delta"
        )
    return InputError(
        f"the path to {'S' if target.given == 'spin' else 'Delta'} = {asked} meets a branch point; the "
        f"nearest point reached is {last}. Move the target to one side"
    )


def approaches_to(targets: list[Target], run: Run) -> dict[Target, Approach | Stalled]:
    """For targets on one path."""
    if (state := targets[0].state) is None:
        return trajectory_approaches(targets, run)
    found = state_approaches(state, [target.g for target in targets], run)
    return {target: found[target.g] for target in targets}


def _free_charge(target: Target, approach: Approach | None, digits: int, run: Run) -> list[str]:
    """As plain data. There is no approach if the checkpoint has them."""
    if target.state and target.is_summed:
        gamma = summed_gamma(target.state, target.g, digits, run)
        return [str(target.twist + target.state.spin + gamma), "0"]
    assert approach is not None
    try:
        return list(map(str, exact_parts(values_at(approach, _FreeCharge(target), digits, run)[0])))
    except Stalled as stall:
        raise stall_error(target, stall) from None


def _point(target: Target, free: Gaussian, digits: int, is_exact: bool) -> FinitePoint:
    charges = {target.given: target.value, target.free: _unfolded(target, free)}
    (a, b), (c, d) = charges["delta"], charges["spin"]
    spin, delta, gamma = (
        in_decimals(x, digits, is_exact or x is target.value)
        for x in (charges["spin"], charges["delta"], (a - c - target.twist, b - d))
    )
    modes = target.state.modes if target.state else None
    return FinitePoint(
        target.twist, modes, arguments.fraction(target.g), spin, delta, gamma, digits, target.given
    )


def _paths(targets: list[Target]) -> list[list[Target]]:
    groups: dict[object, list[Target]] = {}
    for target in targets:
        groups.setdefault(target.state or target.twist, []).append(target)
    return list(groups.values())


def _open(targets: list[Target]) -> list[Target]:
    """Those that need solving, each once."""
    return [x for x in dict.fromkeys(map(_folded, targets)) if _known(x) is None]


def _table(targets: list[Target], digits: int, run: Run) -> FiniteTable:
    wanted, kept, approaches = _open(targets), set(run.kept()), dict[Target, Approach | Stalled]()
    paths = _paths([x for x in wanted if x.name(digits) not in kept and not x.is_summed])
    for found in run.shared_out(
        [Task(partial(approaches_to, x), size=path_cost(x).seconds) for x in paths], "paths"
    ):
        approaches |= found
    reached = {x: way for x in wanted if not isinstance(way := approaches.get(x), Stalled)}
    tasks = [
        Task(partial(_free_charge, x, way, digits), x.name(digits), confirmation_cost(x, digits).seconds)
        for x, way in reached.items()
    ]
    solved = {x: (mpq(real), mpq(imag)) for x, (real, imag) in zip(reached, run.shared_out(tasks, "values"))}
    values = ((x, solved.get(_folded(x)) or _known(_folded(x))) for x in targets)
    table = FiniteTable(
        tuple(_point(x, free, digits, _folded(x) not in solved) for x, free in values if free)
    )
    for target in targets:
        if isinstance(stall := approaches.get(_folded(target)), Stalled):
            error = stall_error(target, stall)
            error.reached = table if len(table) else None
            raise error
    return table


def table_plan(targets: list[Target], digits: int, run: Run) -> Plan[FiniteTable]:
    arguments.integer(len(targets), "the number of points in a table", most=MAX_POINTS)
    cost = partial(table_cost, _paths(_open(targets)), run.jobs)
    return Plan(partial(_table, targets, digits), cost(digits), fewer_digits(cost, digits), header)
