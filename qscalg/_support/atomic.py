"""Write a file so that a crash leaves either the old content or the new."""

import os
from contextlib import suppress
from pathlib import Path
from stat import S_IMODE

UNFINISHED = ".unfinished"


def _take_over_access(descriptor: int, path: Path) -> None:
    """Give a new file the mode of the one that it replaces, and its group and owner where that is allowed."""
    with suppress(FileNotFoundError):
        old = path.stat()
        with suppress(OSError):
            os.fchown(descriptor, -1, old.st_gid)
            os.fchown(descriptor, old.st_uid, -1)
        os.fchmod(descriptor, S_IMODE(old.st_mode))


def write_atomically(path: Path, text: str) -> None:
    if path.exists() and not path.is_file():
        path.write_text(text, encoding="utf-8")  # a pipe or a device, which must not be replaced
        return
    path = path.resolve()
    draft = path.with_name(f"{path.name}.{os.urandom(6).hex()}{UNFINISHED}")
    try:
        with draft.open("x", encoding="utf-8") as file:
            _take_over_access(file.fileno(), path)
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
