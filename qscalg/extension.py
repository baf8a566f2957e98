"""What an extension needs to run the solver over a coefficient ring of its own."""

from typing import TypeVar

from qscalg._kernels.gmp import mpq
from qscalg._support import arguments
from qscalg.curve.iteration import zeta_weight
from qscalg.curve.leading import lowest_charges
from qscalg.errors import InputError
from qscalg.rings.lists import ListSpace
from qscalg.rings.ring import Ring
from qscalg.rings.space import DenseSpace, Index, Profile
from qscalg.rings.zeta.value import monomial_key, monomial_order
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Run
from qscalg.spectrum.exact import MAX_LOOPS, MAX_RATIONAL_LOOPS, exact_expansion

__all__ = ["DenseSpace", "Index", "ListSpace", "Profile", "Ring", "gamma_over", "mpq"]

E = TypeVar("E")
V = TypeVar("V")


def gamma_over(
    space: DenseSpace[E, V], loops: int, *, rational_part: bool = False, progress: Progress = silent
) -> tuple[dict[str, E], ...]:
    """gamma at twist 2 and at the even spin of a space, with coefficients in its ring.

    For each of g^2, g^4, ... it gives the coefficients that are not zero, under the keys of
    :meth:`qscalg.ZetaValue.as_dict`.

    :param loops: up to 11; up to 40 for the rational part.

    >>> from qscalg.rings.rationals import Rationals  # or a ring of your own
    >>> gamma_over(ListSpace(Rationals(), 2), 2)
    ({'1': mpq(12,1)}, {'1': mpq(-48,1)})
    """
    if not isinstance(space, DenseSpace):
        raise InputError(f"expected a DenseSpace, such as ListSpace(ring, spin); got {space!r}")
    loops = arguments.integer(
        loops, "the number of loops", 1, MAX_RATIONAL_LOOPS if rational_part else MAX_LOOPS
    )
    if isinstance(space, ListSpace):
        arguments.integer(arguments.even_spin(space.spin), "the spin", 2)
    weight = 0 if rational_part else zeta_weight(loops)
    orders = exact_expansion(
        space, lowest_charges(space), loops, weight, Run(progress), gamma_only=True
    ).gamma
    return tuple({monomial_key(m): order[m] for m in sorted(order, key=monomial_order)} for order in orders)
