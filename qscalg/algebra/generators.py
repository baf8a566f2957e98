"""The building blocks of the class: Baxter polynomials, their sums, xi-terms and periodic functions."""

from math import prod

from qscalg._support import arguments
from qscalg._support.computation import computation
from qscalg.algebra import translation
from qscalg.algebra.constants import S, Scalar, degree_index, index_constant
from qscalg.algebra.function import Function
from qscalg.algebra.nested import Range, marker, restricted, summand
from qscalg.algebra.normal_form import Piece, Pieces, Shape, only, whole
from qscalg.algebra.symbolic import lift
from qscalg.algebra.weights import Weight, Word, j
from qscalg.errors import InputError
from qscalg.rings.spin import sequences
from qscalg.rings.spin.brackets import normal_form
from qscalg.rings.spin.constants import RING, imaginary_power
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Run

MAX_STEP = 20
MAX_INDEX = 100


@computation()
def Q(degree: Scalar = S) -> Function:
    r"""The Baxter polynomial :math:`Q_n(u) = {}_3F_2(-n, n + 1, 1/2 - iu; 1, 1; 1)`.

    The degree is an integer or S plus an integer. A negative degree gives zero.

    >>> Q(2)
    -3 u^2 + 1/4
    >>> Q(S - 1)
    Q(S - 1)
    """
    index = degree_index(degree, "the degree of a Baxter polynomial")
    return Function(whole(sequences.placed(RING.one, index)))


def _rising(n: int) -> range:
    """Q^{n} of degree m is Q_{m+n} times the squares of m + k for these k."""
    return range(1, n + 1) if n > 0 else range(n + 1, 1)


def Qn(n: int, degree: Scalar = S) -> Function:
    r"""The polynomial :math:`Q_m^{\{n\}} = ((m + n)! / m!)^{2\,\mathrm{sign}\,n} Q_{m+n}`; m is the degree.

    >>> Qn(-1)
    S^2 Q(S - 1)
    """
    n = arguments.integer(n, "the upper index of Q^{n}", -MAX_STEP, MAX_STEP)
    m = index_constant(degree_index(degree, "the degree of a Baxter polynomial"))
    return Q(m + n) * prod(((m + k) ** 2 for k in _rising(n)), start=1)


def qn_sum(
    n: int,
    *weights: Weight | Word | Scalar,
    lower: Scalar = 1,
    upper: Scalar = S,
    progress: Progress = silent,
) -> Function:
    r"""The sum :math:`\sum_{j=lower}^{upper} Q_{S-j}^{\{n\}} w_1(j) |w_2, \dots\rangle_j`, reduced to Q-sums.

    The paper's factor :math:`w_0(j - m)` goes into the first weight, as ``w0.shifted(-m) * w1``. Each
    limit is an integer or S plus an integer, with ``lower >= 1`` and ``upper <= S``.

    :raises PoleError: if a weight has a pole inside its range.

    >>> qn_sum(1, 1 / (S + 1 - j) ** 2)
    Q(S) + <Q|1> - 1
    """
    n = arguments.integer(n, "the upper index of Q^{n}", -MAX_STEP, MAX_STEP)
    word = Word(*weights)
    within = Range(degree_index(lower, "the lower limit"), degree_index(upper, "the upper limit"))
    if not word:
        if within != Range():
            raise InputError(f"a sum from {lower} to {upper} needs a weight; use the weight 1")
        return Qn(n)
    if (not within.lower.from_spin and within.lower.offset < 1) or (
        within.upper.from_spin and within.upper.offset > 0
    ):
        raise InputError(f"the limits {lower} .. {upper} must lie within 1 .. S")
    factor = prod(((S + k - j) ** 2 for k in _rising(n)), start=Weight() + 1)

    def total(spin: int | None, _: Pieces, factor: Pieces, *word: Pieces) -> Pieces:
        terms = restricted(summand(list(map(only, word)), within, spin), within, spin)
        terms = sequences.product(terms, summand([only(factor)], within, spin)) if n else terms
        return whole(normal_form(sequences.displace(terms, -n)))

    return lift(Function, total, marker(*within), factor, *word, run=Run(progress))


def q_sum(
    *weights: Weight | Word | Scalar, lower: Scalar = 1, upper: Scalar = S, progress: Progress = silent
) -> Function:
    r"""The Q-sum :math:`\langle Q | w_1, W\rangle = \sum_{j=1}^S Q_{S-j}(u) w_1(j) |W\rangle_j`.

    With no weight it is Q_S. Other limits are as in :func:`qn_sum`.

    >>> q_sum(1 / j, 2 * j)
    -<Q|1> + <Q|j>
    """
    return qn_sum(0, *weights, lower=lower, upper=upper, progress=progress)


@computation()
def _of_shape(shape: Shape) -> Function:
    return Function((Piece(shape, imaginary_power(-shape.weight) * translation.SPACE.one),))


def xi(*indices: int) -> Function:
    r"""The Hurwitz function :math:`\xi_{a,A}(u) = \sum_{n \ge 1} \xi_A(u + in) / (u + in - i/2)^a`.

    A divergent one is regularised by :math:`\xi_1 = i \psi(1/2 - iu)` and the stuffle product.

    >>> xi(1) * xi(2)
    xi(1,2) + xi(2,1) + xi(3)
    """
    word = arguments.indices(indices, "a xi-term")
    arguments.integer(sum(word), "the weight of a xi-term", most=MAX_INDEX)
    return _of_shape(Shape(word=word))


def periodic(k: int, *, half_shift: bool = False) -> Function:
    r"""The periodic function :math:`\mathcal{P}_k(u) = \sum_{n \in \mathbb{Z}} (u + in)^{-k}`.

    With ``half_shift`` its argument is u + i/2, as in the homogeneous solutions.

    >>> periodic(1) ** 2
    P(2; u) + 6 z2
    """
    k = arguments.integer(k, "the index of a periodic function", 1, MAX_INDEX)
    return _of_shape(Shape(k if half_shift else -k))
