"""Tell the language of a text, and hand it to its reader."""

import re
from pathlib import PurePath

from qscalg.errors import InputError
from qscalg.formats.reading import LANGUAGES, heading
from qscalg.formats.reading.characters import SPECIAL, plainly
from qscalg.formats.reading.form import FormProgram
from qscalg.formats.reading.mathematica import MathematicaProgram
from qscalg.formats.reading.mathematica_grammar import comment_end
from qscalg.formats.reading.program import Program
from qscalg.formats.reading.source import Refusal, Source

_SUFFIXES = {
    ".frm": "form",
    ".h": "form",
    ".prc": "form",
    ".m": "mathematica",
    ".wl": "mathematica",
    ".wls": "mathematica",
}
_FORM_PROGRAM = re.compile(
    r"\A\s*+\*|(?:^|;)[ \t]*+(?i:(?:l|g|local|global|id)[\s,]++(?:\w++|\[[^][\n]{0,200}\])\s*+[=(]"
    r"|\.sort|\.end|#[-+:a-z]|(?:symbols?|cfunctions?)[ \t]++\w|T?FORM [0-9])",
    re.M,
)
_FORM_OUTPUT = re.compile(
    r"[(\[]\s*+R[(\[]|[a-z]_[(\[]|\b(?:pi|i)_(?!\w)|\*\s*+\[|^ {5}&|[0-9]\./|\bpow\(", re.M
)
_MATHEMATICA = re.compile(r"\(\*|:=|<<|\\\[|\bNeeds\[")


def _outside_comments(text: str) -> str:
    """With each Mathematica comment and string emptied."""
    kept, start = [], 0
    opening = re.compile(r'^\*.*|\(\*|"[^"]{0,5000}"', re.M)
    while match := opening.search(text, start):
        kept.append(text[start : match.start()] + (match[0][:2] if match[0][0] == "(" else match[0][0]))
        start = (comment_end(text, match.start()) or len(text)) if match[0] == "(*" else match.end()
    return "".join(kept) + text[start:]


def _language_of(source: Source) -> tuple[str, bool]:
    """The language, and whether it is certain enough to refuse what only another would take."""
    text, by_suffix = _outside_comments(source.text), _SUFFIXES.get(PurePath(source.name).suffix.lower())
    if _FORM_PROGRAM.search(text):
        return "form", by_suffix == "form"
    if heading.IN_TEXT.match(text) and ";" not in text and not _FORM_OUTPUT.search(text):
        return "text", False
    if _MATHEMATICA.search(text):
        return "mathematica", True
    if by_suffix == "mathematica":  # which reads S[R[1],N] itself
        text = "" if "\n*" in text else re.sub(r"\[\s*R\[", "", text)
    if _FORM_OUTPUT.search(text):
        return "form", by_suffix == "form"
    if by_suffix == "form" and re.search(r"\w\[", text) and "\n*" not in text:
        return "text", False
    return by_suffix or "text", True


def program_of(source: Source, language: str | None) -> Program:
    if language is not None and language not in LANGUAGES:
        raise InputError(f"the language is one of {', '.join(LANGUAGES)}; got {language!r}")
    if re.match(r'\s*\{\s*"format"', source.text):
        raise Refusal(0, "this is a JSON document, not an expression; open it with qscalg.load")
    if notebook := re.search(r"^Notebook\[", source.text, re.M):
        advice = 'in Mathematica, save the expression with Put[expression, "file.m"], and read that file'
        raise Refusal(notebook.start(), f"notebooks are not read; {advice}")
    language, is_certain = (language, True) if language else _language_of(source)
    match = heading.IN_COMMENT.match(source.text) or (
        language == "text" and heading.IN_TEXT.match(source.text)
    )
    own = heading.heading_of(match) if match else None
    source.rewrite(SPECIAL, plainly)
    if language == "form":
        return FormProgram(source, own, is_certain)
    return MathematicaProgram(source, own, language == "text")
