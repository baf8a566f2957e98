"""What a Mathematica statement that is not evaluated may do to the others."""

from collections.abc import Iterator

from qscalg.formats.reading.source import Token

_ASSIGNING = {"=", ":=", "^=", "^:=", "+=", "-=", "*=", "/=", "++", "--", "/:"}
_CLEARING = {"Clear", "ClearAll", "Remove"}
_CHANGING = _CLEARING | {
    *("Set", "SetDelayed", "TagSet", "UpSet", "Unset", "AddTo", "SubtractFrom", "TimesBy", "DivideBy"),
    *("Increment", "Decrement", "PreIncrement", "PreDecrement", "AppendTo", "PrependTo", "SetAttributes"),
}
_COMMANDS = _CLEARING | {
    *(
        "Needs",
        "Get",
        "Print",
        "Put",
        "Save",
        "Export",
        "SetDirectory",
        "SetOptions",
        "On",
        "Off",
        "AppendTo",
    ),
    *("BeginPackage", "EndPackage", "Protect", "Unprotect"),
}


def ends_program(tokens: list[Token]) -> bool:
    return tokens[0].text in ("Quit", "Exit", "Abort") and tokens[1].text in ("[", ";", "")


def is_command(tokens: list[Token]) -> bool:
    """Whether it is done for its effect, and has no value that one could want."""
    if tokens[0].kind == "load" or (tokens[0].text in _COMMANDS and tokens[1].text == "["):
        return True
    return (
        tokens[0].text in ("Do", "For", "While")
        or tokens[-2].text in ("++", "--")
        or tokens[1].text in _ASSIGNING
    )


def loads_file(tokens: list[Token]) -> bool:
    """Whether it may run any code, or change which names are meant. A package keeps to its own names."""
    return any(
        (token.kind == "load" and not token.text.rstrip('"').endswith("`"))
        or (token.text in ("Get", "Import") and not tokens[min(k + 2, len(tokens) - 1)].text.endswith('`"'))
        or token.text in ("ToExpression", "Symbol", "Begin", "End", "Quit", "Exit", "Abort", "Return")
        for k, token in enumerate(tokens)
    )


def clears(tokens: list[Token]) -> bool:
    """Whether it clears names that it does not list."""
    texts = {token.text for token in tokens}
    return bool(texts & _CLEARING) and any(
        token.kind == "string" or token.text in ("@", "/@") for token in tokens
    )


def assigned_within(tokens: list[Token], start: int) -> Iterator[Token]:
    """The names that it may change, from a place on. Those that a Module, With or Block lists are its own."""
    if not any(token.text in _ASSIGNING or token.text in _CHANGING for token in tokens[start:]):
        return
    local: set[str] = set()
    levels: list[list[Token]] = [[]]  # in each open bracket, the names since the last separator
    roles = [""]
    for k in range(start, len(tokens) - 1):
        token, before = tokens[k], tokens[k - 1].text
        if token.text in ("(", "[", "{"):
            scoping = before == "[" and tokens[k - 2].text in ("Module", "With", "Block")
            roles.append("local" if scoping else "changed" if before in _CHANGING else token.text)
            levels.append([])
        elif token.text in (")", "]", "}") and roles[1:]:
            names = levels.pop()
            if roles.pop() != "[":
                levels[-1] += names[:100]
        elif token.kind == "name":
            if roles[-1] == "local" and before in ("{", ","):
                local.add(token.text)
            if token.text not in local:
                levels[-1].append(token)
                if roles[-1] == "changed" or before in ("++", "--") or tokens[k - 2].text in _CHANGING:
                    yield token
        elif token.text in _ASSIGNING:
            yield from levels[-1]
            levels[-1] = []
        elif token.text == ";" or (token.text == "," and roles[-1] != "{"):
            levels[-1] = []
