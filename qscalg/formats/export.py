"""Write a result or an algebra object for another system."""

import csv
import io
import re
from typing import Literal, TypeAlias, get_args

from qscalg._support.notation import tree
from qscalg._support.notation.dialects import (
    FORM,
    MATHEMATICA,
    Printable,
    latex_of,
    notation_of,
    remarks_of,
    table_of_cells,
)
from qscalg._support.notation.orders import FromConstant
from qscalg.errors import InputError
from qscalg.rings.zeta.value import definition

Format: TypeAlias = Literal["text", "json", "latex", "mathematica", "form", "csv"]

FORMATS: tuple[str, ...] = get_args(Format)


def _printable(value: object) -> Printable:
    if isinstance(value, Printable):
        return value
    if isinstance(value, tuple):
        raise InputError(
            "a plain tuple does not say at which power of g it "
            "starts; export the whole series, or its entries"
        )
    raise InputError(
        f"expected a result or an algebra object of qscalg, got the {type(value).__name__} {value!r:.200}"
    )


def self_contained(value: object) -> tree.Node:
    """The formula with the single-valued combinations written out, as other systems do not know them."""
    return tree.replaced(notation_of(_printable(value)), definition)


def _wrapped(text: str) -> str:
    """Break lines at spaces, which stand only around the signs of terms and after commas."""
    return "\n  ".join(re.findall(r"\S.{0,95}(?= |$)|\S+", text))


def _form(node: tree.Node) -> str:
    text = FORM.write(node)
    names = set(re.findall(r"\b([A-Za-z]\w*)(\(?)", text))
    lines = []
    for keyword, bracket in (("Symbols", ""), ("CFunctions", "(")):
        if declared := sorted(name for name, after in names if after == bracket and not name.endswith("_")):
            lines.append(f"{keyword} {', '.join(declared)};")
    return "\n".join([*lines, _wrapped(f"Local result = {text};")])


def export(value: Printable | tuple[Printable, ...], format: Format = "text") -> str:
    r"""A result or an algebra object as text, JSON, LaTeX, Mathematica, FORM or CSV.

    A series of a result, such as ``derivation.q1``, is written whole, with its powers of g.

    >>> from qscalg import harmonic_sum, zeta
    >>> value = zeta(3) * harmonic_sum(-2, 1) / 2
    >>> print(export(value, "mathematica"))
    (1/2*z3*S[-2,1,n])
    >>> print(export(value, "latex"))
    \frac{1}{2} \zeta_{3} S_{-2,1}
    >>> print(export(value, "form"))
    Symbols N, z3;
    CFunctions R, S;
    Local result = 1/2*z3*S(R(-2,1),N);
    """
    if format not in FORMATS:
        raise InputError(f"the format is one of {', '.join(FORMATS)}; got {format!r}")
    value = _printable(value)
    if format == "json":
        from qscalg.formats.documents import to_json  # it loads every type of result

        return to_json(value)
    if format == "text":
        return Printable.__str__(value) if isinstance(value, FromConstant) else str(value)
    if format == "csv":
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(table_of_cells(value))
        return text.getvalue().rstrip("\n")
    remarks = remarks_of(value)
    if format == "mathematica":
        lines = [*map("(* {} *)".format, remarks), _wrapped(MATHEMATICA.write(self_contained(value)))]
        return "({})".format("\n  ".join(lines))
    if format == "latex":
        return "\n".join([*map("% {}".format, remarks), _wrapped(latex_of(value))])
    return "\n".join([*map("* {}".format, remarks), _form(self_contained(value))])
