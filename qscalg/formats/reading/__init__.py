"""Read what FORM, Mathematica and qscalg write: a reader for each, and one evaluator. Nothing is executed."""

from typing import Literal, TypeAlias, get_args

Language: TypeAlias = Literal["form", "mathematica", "text"]
LANGUAGES: tuple[str, ...] = get_args(Language)
