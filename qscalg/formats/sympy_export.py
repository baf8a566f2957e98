"""Export to SymPy, which is an optional dependency."""

from typing import Any

from qscalg._support.notation.dialects import Printable, exceptions_of
from qscalg.errors import InputError
from qscalg.formats.export import self_contained


def to_sympy(value: Printable | tuple[Printable, ...]) -> Any:
    """A result or an algebra object as a SymPy expression in the symbols S, j, u and g.

    Its sums become functions that evaluate themselves once their limit is an integer. A formula that fails at
    small spins becomes a ``Piecewise``. The result works with ``lambdify`` for mpmath. This needs the extra
    ``sympy``.

    >>> from qscalg import harmonic_sum
    >>> to_sympy(harmonic_sum(-2, 1)).subs("S", 2)
    -5/8
    """
    node = self_contained(value)
    try:
        from qscalg.formats.sympy_functions import convert, with_exceptions
    except ImportError as error:
        raise InputError("this needs SymPy; install qscalg with its extra [sympy]") from error
    exceptions = exceptions_of(value) if isinstance(value, Printable) else {}
    return with_exceptions(convert(node), exceptions)
