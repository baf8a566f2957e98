"""A checksum of source files. setup.py runs this file too, so it imports nothing of qscalg."""

from pathlib import Path

KERNEL_SOURCES = (".pyx", ".pxi", ".h")


def digest(folder: Path, suffixes: tuple[str, ...]) -> str:
    import hashlib  # an installed package starts without it

    checksum = hashlib.sha256()
    for path in sorted(path for path in folder.rglob("[!.]*") if path.suffix in suffixes):
        checksum.update(path.relative_to(folder).as_posix().encode() + b"\0" + path.read_bytes() + b"\0")
    return checksum.hexdigest()
