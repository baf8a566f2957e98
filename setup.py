"""Build the Cython sources in kernels/ into the package qscalg._kernels."""

import runpy
from pathlib import Path

import gmpy2
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.sdist import sdist

KERNELS = Path("kernels")
CHECKSUM = runpy.run_path("qscalg/_kernels/digest.py")
DIGEST = CHECKSUM["digest"](KERNELS, CHECKSUM["KERNEL_SOURCES"])


class SourceDistribution(sdist):
    """Ship the kernels' sources, so that the C code is generated where it is compiled."""

    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        kept = {name for name in files if Path(name).parts[0] not in ("build", "tests")}
        super().make_release_tree(base_dir, sorted(kept | {str(path) for path in KERNELS.iterdir()}))


extensions = [
    Extension(
        f"qscalg._kernels.{source.stem}",
        [str(source)],
        # gmpy2 ships GMP's headers. No GMP is linked: see kernels/borrowed_gmp.h.
        include_dirs=[str(KERNELS), str(Path(gmpy2.__file__).parent)],
        depends=[str(path) for path in sorted(KERNELS.glob("*" if source.stem == "origin" else "*.h"))],
        define_macros=[("QSCALG_KERNEL_DIGEST", f'"{DIGEST}"')] if source.stem == "origin" else [],
        extra_compile_args=["-O3", "-g0"],
    )
    for source in sorted(KERNELS.glob("*.pyx"))
]

setup(
    cmdclass={"sdist": SourceDistribution},
    ext_modules=cythonize(
        extensions,
        build_dir="build",
        include_path=[str(KERNELS)],
        compiler_directives={"language_level": 3, "cdivision": True},
    ),
)
