"""Export to SymPy, which is an optional dependency."""

from typing import Any

from qscalg._support.notation.dialects import Printable
from qscalg.errors import InputError
from qscalg.formats.export import self_contained


def to_sympy(value: Printable) -> Any:
    """A result or an algebra object as a SymPy expression in the symbols S, j, u and g.

    Its sums become functions that evaluate themselves once their limit is an integer. This needs the
    extra ``sympy``.

    >>> from qscalg import harmonic_sum
    >>> to_sympy(harmonic_sum(-2, 1)).subs("S", 2)
    -5/8
    """
    node = self_contained(value)
    try:
        from qscalg.formats.sympy_functions import convert
    except ImportError as error:
        raise InputError("this needs SymPy; install qscalg with its extra [sympy]") from error
    return convert(node)
