"""Compiles the kernels: every engine module that has a .pxd file beside it."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("PG_CONTRACTION_CHECKED") == "1"
# The buffer protocol joined the stable ABI in 3.11.
STABLE_ABI = sys.version_info >= (3, 11)
JOBS = os.cpu_count() or 1

SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
# Fused multiply-adds would make priorities, and so results, differ between processors.
FLAGS = ["-ffp-contract=off", "-pthread", *(["-O1", "-g1"] if CHECKED else ["-O2", "-g0"])]
MACROS = [("PG_CONTRACTION_CHECKED", str(int(CHECKED))), ("CYTHON_CLINE_IN_TRACEBACK", "0")]
if STABLE_ABI:
    MACROS.append(("Py_LIMITED_API", "0x030B0000"))

kernels = [
    Extension(
        f"pg_contraction.engine.{source.stem}",
        [source.as_posix()],
        define_macros=MACROS,
        extra_compile_args=FLAGS + SANITIZERS,
        extra_link_args=["-pthread", *SANITIZERS],
        py_limited_api=STABLE_ABI,
    )
    for source in sorted(Path("src/pg_contraction/engine").glob("*.py"))
    if source.with_suffix(".pxd").exists()
]

setup(
    ext_modules=cythonize(
        kernels,
        build_dir="build/c-checked" if CHECKED else "build/c",
        include_path=["src"],
        quiet=True,
        compiler_directives={
            "language_level": 3,
            "auto_pickle": False,
            "binding": False,
            "boundscheck": CHECKED,
            "cdivision": True,
            "infer_types": True,
        },
    ),
    options={
        "build_ext": {"parallel": JOBS},
        "bdist_wheel": {"py_limited_api": "cp311"} if STABLE_ABI else {},
    },
)
