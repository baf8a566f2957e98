"""A folder of finished pieces of work, each written atomically and with its own checksum."""

import hashlib
import json
import os
from pathlib import Path

from qscalg._support.atomic import UNFINISHED, write_atomically
from qscalg.errors import CheckpointError

VERSION = 2
"""Version 2 adds the twist. A run at twist 2 is written as version 1, which older releases resume."""
_MANIFEST = "manifest"

Record = dict[str, list[int]]


def _checksum(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class Checkpoint:
    """The records of one run. With no folder, nothing is kept.

    Everything in the folder is verified on opening, so a bad file is named before any work starts.
    """

    def __init__(self, folder: str | os.PathLike[str] | None, loops: int, twist: int = 2) -> None:
        self._folder = None if folder is None else Path(folder)
        self._loops, self.twist = loops, twist
        self.records: dict[str, Record] = {}
        if self._folder is None:
            return
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            files = sorted(path for path in self._folder.iterdir() if path.suffix != UNFINISHED)
        except OSError as error:
            raise CheckpointError(
                f"cannot use {folder} as a checkpoint: {error}; name another folder"
            ) from error
        manifest = self._folder / f"{_MANIFEST}.json"
        if not files:
            self.save(_MANIFEST, {})
        elif manifest not in files:
            raise CheckpointError(
                f"{folder} holds other files and no qscalg checkpoint; name a new or empty folder"
            )
        for path in sorted(files, key=lambda path: path != manifest):
            if path.suffix == ".json":
                self.records[path.stem] = self._read(path)

    def _read(self, path: Path) -> Record:
        remedy = (
            "name another folder" if path.stem == _MANIFEST else "remove it, and that piece is computed again"
        )
        try:
            document = json.loads(path.read_bytes())
            if document["format"] == "qscalg-checkpoint" and document["version"] not in (1, VERSION):
                raise CheckpointError(
                    f"{path} has format version {document['version']}, "
                    f"and this qscalg reads up to {VERSION}; upgrade qscalg"
                )
            intact = document.pop("sha256") == _checksum(document) and document["name"] == path.stem
        except CheckpointError:
            raise
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            intact = False
        if not intact:
            raise CheckpointError(f"{path} is damaged or was not written by qscalg; {remedy}")
        if document["loops"] != self._loops:
            raise CheckpointError(
                f"{path} is from a run at {document['loops']} loops, not {self._loops}; {remedy}"
            )
        if (twist := document.get("twist", 2)) != self.twist:
            raise CheckpointError(f"{path} is from a run at twist {twist}, not {self.twist}; {remedy}")
        record: Record = document["record"]
        return record

    def save(self, name: str, record: Record) -> None:
        self.records[name] = record
        if self._folder is None:
            return
        document = {
            "format": "qscalg-checkpoint",
            **({"version": 1} if self.twist == 2 else {"version": VERSION, "twist": self.twist}),
            "loops": self._loops,
            "name": name,
            "record": record,
        }
        try:
            write_atomically(
                self._folder / f"{name}.json", json.dumps(document | {"sha256": _checksum(document)})
            )
        except OSError as error:
            raise CheckpointError(
                f"cannot write to {self._folder}: {error}; "
                "the work saved so far is intact, so mend that and run again"
            ) from error
