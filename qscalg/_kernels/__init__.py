"""Compiled loops on raw vectors. The sources are in kernels/, their plain twins in tests/kernels/plain/."""

import sys
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path

from qscalg._kernels.digest import KERNEL_SOURCES, digest


def _find_kernels() -> None:
    """Python started in a clone imports the sources there, while the kernels may be in an installed copy."""
    here = Path(__file__).parent
    folders = (str(path) for path in (here, *(Path(entry, "qscalg", "_kernels") for entry in sys.path)))
    compiled = next((folder for folder in folders if PathFinder.find_spec("rational", [folder])), None)
    if compiled is None:
        raise ImportError("the kernels of qscalg are not compiled; run 'pip install .' in the clone")
    if compiled not in __path__:
        __path__.append(compiled)
    sources = here.parent.parent / "kernels"
    if (sources / "rational.pyx").is_file():
        marked = PathFinder.find_spec("origin", [compiled]) is not None
        if not marked or digest(sources, KERNEL_SOURCES) != import_module(f"{__name__}.origin").DIGEST:
            remedy = "pip install -e ." if Path(compiled) == here else "pip install ."
            raise ImportError(
                f"the compiled kernels in {compiled} were built from other sources "
                f"than those in {sources}; run '{remedy}' in the clone"
            )


_find_kernels()
