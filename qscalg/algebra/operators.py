"""The operations on functions. Each takes the symbolic spin by default, or an even integer."""

from collections.abc import Callable
from fractions import Fraction
from typing import Literal, TypeVar, overload

from qscalg._kernels.sparse import Sparse
from qscalg._support import arguments
from qscalg._support.arithmetic import coerce
from qscalg._support.computation import computation
from qscalg.algebra import translation
from qscalg.algebra.constants import Constant, S, Scalar, degree_index, i, index_constant
from qscalg.algebra.function import AnyFunction, Function, Part, apply, u
from qscalg.algebra.generators import Q, xi
from qscalg.algebra.normal_form import Pieces
from qscalg.algebra.symbolic import lift, pieces_at, pieces_of
from qscalg.algebra.translation import SpinElement
from qscalg.algebra.weights import Weight
from qscalg.calculus.baxter import TwistTwo
from qscalg.calculus.elements import Element
from qscalg.calculus.inverses import second_solution, solve_first_order, solve_second_order
from qscalg.errors import InputError
from qscalg.rings.ring import Coefficient
from qscalg.rings.spin.constants import RING, imaginary_power
from qscalg.rings.zeta.value import ZetaValue
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import QUIET, Run
from qscalg.sums.combinations import AnySums

T = TypeVar("T", Function, Constant, Weight)

MAX_SHIFT = 100


def as_function(f: AnyFunction) -> Function:
    if (function := coerce(Function, f)) is None:
        raise InputError(
            f"expected a function of u, got the {type(f).__name__} {f!r}; a weight goes into q_sum"
        )
    return function


@overload
def specialise(x: T, spin: int) -> T: ...
@overload
def specialise(x: Part, spin: int) -> Function: ...
@overload
def specialise(x: AnySums | ZetaValue | Fraction | int, spin: int) -> Constant: ...
def specialise(x: AnyFunction | Weight, spin: int) -> Function | Constant | Weight:
    """The value at an even spin up to 2000. It is right below ``x.valid_from`` too, or else it raises.

    :raises PoleError: if x is undefined at that spin.

    >>> specialise(Q(S), 2)
    -3 u^2 + 1/4
    """
    value = (
        x.as_function()
        if isinstance(x, Part)
        else x
        if isinstance(x, Function | Weight)
        else coerce(Constant, x)
    )
    if value is None:
        raise InputError(f"expected a Function, a Constant or a Weight, got {x!r}")
    return type(value)(pieces_at(value, arguments.even_spin(spin)))


def _with_baxter(
    operation: Callable[[TwistTwo[Sparse, Sparse], SpinElement], SpinElement],
    f: AnyFunction,
    spin: int | None,
    run: Run = QUIET,
) -> Function:
    def at(spin: int | None, pieces: Pieces) -> Pieces:
        operator = translation.baxter_operator(spin)
        return translation.flatten(operation(operator, translation.unflatten(pieces, operator.space)))

    if spin is None:
        return lift(Function, at, as_function(f), uses_spin=True, run=run)
    with computation():
        return Function(at(arguments.even_spin(spin), pieces_of(specialise(as_function(f), spin))))


def shift(f: AnyFunction, steps: int = 1, *, progress: Progress = silent) -> Function:
    """f(u + i * steps), the paper's ``f^[2 * steps]``.

    >>> shift(xi(2), -1)
    1/(u - 1/2 i)^2 + xi(2)
    """
    count = arguments.integer(steps, "the number of steps", -MAX_SHIFT, MAX_SHIFT)
    result = as_function(f)
    for _ in Run(progress).counted(range(abs(count)), "steps"):
        result = apply(lambda x: x.shift(1 if count > 0 else -1), result)
    return result


def times_u(f: AnyFunction) -> Function:
    """u f, with the factor u absorbed into the Q-sums; the same as ``u * f``.

    >>> times_u(1 / (u - i / 2))
    i/(2 (u - 1/2 i)) + 1
    """
    return u * as_function(f)


def partial_fraction(f: AnyFunction, side: Literal[1, -1], order: int = 1) -> Function:
    """f / (u + side * i/2)^order as poles plus polynomials; the same as writing the quotient.

    >>> partial_fraction(u, 1)
    1 - i/(2 (u + 1/2 i))
    """
    return as_function(f) / (u + i * unit_sign(side, "the side") / 2) ** arguments.integer(
        order, "the order", 1
    )


def unit_sign(value: object, name: str) -> int:
    if (result := arguments.integer(value, name)) not in (1, -1):
        raise InputError(f"{name} must be 1 or -1, got {value}")
    return result


def derivative(f: AnyFunction) -> Function:
    """df/du, for any element of the class.

    >>> derivative(Q(S))
    2 i <Q|1/j> - 2 i <Q|(-1)^j/j> - 2 i <Q|1/(2 S + 1 - j)> + 2 i <Q|(-1)^j/(2 S + 1 - j)>
    """
    return apply(
        lambda x: Coefficient(RING, imaginary_power(-1)) * translation.differentiate(x), as_function(f)
    )


def spin_shift(
    ahead: AnyFunction, here: AnyFunction, step: Literal[1, -1], degree: Scalar = S
) -> tuple[Function, Function]:
    """From Q_n(u + i) and Q_n(u) to Q_{n+step}(u + i) and Q_{n+step}(u), where n is the degree.

    These are the paper's spin-shift relations (4.48) and (4.49), with u + i/2 in place of u.

    >>> spin_shift(shift(Q(S)), Q(S), 1)[1]
    Q(S + 1)
    """
    direction = unit_sign(step, "the step")
    m = index_constant(degree_index(degree, "the degree")) + (direction + 1) // 2
    v = u + i / 2
    ahead, here = as_function(ahead), as_function(here)
    upper = (v**2 - (m - direction * i * v) ** 2) * ahead - 2 * v**2 * here
    lower = 2 * v**2 * ahead + ((m + direction * i * v) ** 2 - v**2) * here
    return upper / m**2, lower / m**2


def B_S(f: AnyFunction, spin: int | None = None) -> Function:
    r"""The Baxter operator, the paper's equation (4.52):

    .. math:: B_S[f] = (u + i/2)^2 f(u + i) + (u - i/2)^2 f(u - i) - (2u^2 - 1/2 - S(S+1)) f(u).

    >>> B_S(Q(S + 1))
    -2 (S + 1) Q(S + 1)
    """
    return _with_baxter(lambda operator, x: operator(x), f, spin)


def F_S(f: AnyFunction, spin: int | None = None, *, progress: Progress = silent) -> Function:
    """A solution q of ``B_S(q) == f``, for any element of the class.

    The choice among solutions is linear: q has no term that is Q_S, or Q_S xi_2, times a periodic function
    or a constant.

    >>> F_S(Q(S - 1))
    Q(S - 1)/(2 S)  for S >= 2
    """
    return _with_baxter(solve_second_order, f, spin, Run(progress))


def nabla(f: AnyFunction) -> Function:
    """The difference f(u) - f(u + i), the paper's equation (4.68).

    >>> nabla(xi(2))
    1/(u + 1/2 i)^2
    """
    return apply(Element.nabla, as_function(f))


def Psi(f: AnyFunction, *, progress: Progress = silent) -> Function:
    """A solution r of ``nabla(r) == f``, for any element of the class.

    >>> Psi(1 / (u + i / 2) ** 2)
    xi(2)
    """
    return apply(solve_first_order, as_function(f), run=Run(progress))


def Z_S(spin: int | None = None) -> Function:
    """The second solution of ``B_S(q) == 0``, which is Q_S xi_2 plus a polynomial P_S.

    >>> Z_S(2)
    -3 i u + (-3 u^2 + 1/4) xi(2)
    """
    return -_with_baxter(lambda operator, _: second_solution(operator), 0, spin)


def fixed_spin_solution(f: AnyFunction, spin: int) -> Function:
    r"""A solution of ``B_S(q, spin) == f`` by reduction of order, the formula of the paper's appendix C:

    .. math:: q = Q_S \Psi\left[\frac{\Psi[Q_S f]^{[2]}}{(u + i/2)^2}\right]
        + P_S \Psi[Q_S f] - Q_S \Psi[P_S f].

    It multiplies by Q_S, so it needs an integer spin. It differs from :func:`F_S` by a homogeneous solution.

    >>> B_S(fixed_spin_solution(u, 2), 2) == u
    True
    """
    source, q = specialise(as_function(f), spin), Q(spin)
    p = Z_S(spin) - q * xi(2)
    inner = Psi(q * source)
    return q * Psi(shift(inner) / (u + i / 2) ** 2) + p * inner - q * Psi(p * source)
