"""Characters as they come from a notebook or a PDF."""

import re
import unicodedata

SPECIAL = re.compile(
    r"\\\[(?P<named>[A-Za-z]{1,40})\]|\\:(?P<code>[0-9a-fA-F]{4})"
    r"|(?P<raised>\u207b?[\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+)"
    r"|\u03b6(?:(?P<lowered>[\u2080-\u2089]+)|_(?P<index>[0-9]+(?![_0-9])))|\u221e"
)

_NAMED = {
    **dict.fromkeys(("Minus", "Dash", "LongDash", "Hyphen"), "-"),
    **dict.fromkeys(("InvisibleSpace", "InvisibleTimes", "ThinSpace", "NonBreakingSpace"), " "),
    **dict.fromkeys(("IndentingNewLine", "NewLine"), "\n"),
    "Times": "*",
    "Divide": "/",
    "Infinity": "Infinity",
    "ImaginaryI": "I",
}


def _greek(name: str) -> str | None:
    case = "CAPITAL" if name.startswith("Capital") else "SMALL"
    letter = name.removeprefix("Capital").upper().replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {letter}")
    except KeyError:
        return None


def plainly(match: re.Match[str]) -> str:
    """What a match of :data:`SPECIAL` stands for. A character that has no plain spelling stays."""
    if name := match["named"]:
        return _NAMED.get(name) or _greek(name) or match[0]
    if match["code"]:
        return character if (character := chr(int(match["code"], 16))).isalpha() else match[0]
    if match["raised"]:
        return "^" + unicodedata.normalize("NFKC", match["raised"]).replace("\u2212", "-") + " "
    if index := match["lowered"] or match["index"]:
        return f" \u03b6{unicodedata.normalize('NFKC', index)} "
    return "Infinity"


def plain_name(name: str) -> str:
    """A name as the user gives it, spelled as the readers do."""
    return "".join(SPECIAL.sub(plainly, name).split())
