"""Write a file so that a crash leaves either the old content or the new."""

import os
from pathlib import Path

UNFINISHED = ".unfinished"


def write_atomically(path: Path, text: str) -> None:
    if path.exists() and not path.is_file():
        path.write_text(text, encoding="utf-8")  # a pipe or a device, which must not be replaced
        return
    path = path.resolve()
    draft = path.with_name(f"{path.name}.{os.urandom(6).hex()}{UNFINISHED}")
    try:
        with draft.open("x", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
