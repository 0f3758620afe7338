"""Compiles the kernels, each an engine module with a .pxd file beside it, and joins the SQL."""

import os
import re
import shutil
import sys
import time
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

CHECKED = os.environ.get("PG_CONTRACTION_CHECKED") == "1"
# The buffer protocol joined the stable ABI in 3.11.
STABLE_ABI = sys.version_info >= (3, 11)
JOBS = os.cpu_count() or 1

SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
# Fused multiply-adds would make priorities, and so results, differ between processors.
# A char is unsigned on ARM unless the compiler is told.
# Peeling keeps the lanes of a sweep in vector registers, which -O3 would not.
# Cython makes a constant of the docstring of an __init__, and does not use it.
FLAGS = [
    "-Wno-unused-const-variable",
    "-ffp-contract=off",
    "-fsigned-char",
    "-pthread",
    *(["-O1", "-g1"] if CHECKED else ["-O2", "-fpeel-loops", "-g0"]),
]
MACROS = [("PG_CONTRACTION_CHECKED", str(int(CHECKED))), ("CYTHON_CLINE_IN_TRACEBACK", "0")]
if STABLE_ABI:
    MACROS.append(("Py_LIMITED_API", "0x030B0000"))

kernels = [
    Extension(
        ".".join(source.with_suffix("").parts[1:]),
        [source.as_posix()],
        depends=["setup.py"],
        define_macros=MACROS,
        extra_compile_args=FLAGS + SANITIZERS,
        extra_link_args=["-pthread", *SANITIZERS],
        py_limited_api=STABLE_ABI,
    )
    for source in sorted(Path("src/pg_contraction/engine").rglob("*.py"))
    if source.with_suffix(".pxd").exists() and source.stem != "__init__"
]


def joined(file: Path) -> str:
    """A file with the source files in place of its `\\ir` lines."""
    text = file.read_text("utf-8")
    return re.sub(r"(?m)^\\ir (\S+)$", lambda line: joined(file.parent / line[1]), text)


def script_text(script: Path) -> str:
    """An update replaces functions in place, so their grants and the objects that use them stay."""
    if script.stem.count("--") == 1:
        return joined(script)
    return re.sub(r"(?m)^CREATE (?=VIEW |FUNCTION )", "CREATE OR REPLACE ", joined(script))


class BuildWithSql(build_py):
    def run(self) -> None:
        super().run()
        # What is left of a module that has moved could hide its successor.
        modules = {
            output.removesuffix(".py") for output in self.get_outputs(include_bytecode=False)
        }
        for file in Path(self.build_lib).glob("pg_contraction*/**/*.*"):
            if (
                file.suffix in (".py", ".so")
                and str(file.parent / file.name.split(".")[0]) not in modules
            ):
                file.unlink()
        folder = Path(self.build_lib, "pg_contraction_server", "sql")
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree("sql/released", folder)
        shutil.copy("sql/pg_contraction.control", folder)
        for script in Path("sql/scripts").glob("*.sql"):
            (folder / script.name).write_text(script_text(script), "utf-8")


class BuildWithProgress(build_ext):
    started, reported = 0, time.monotonic()

    def build_extension(self, extension: Extension) -> None:
        self.started += 1
        if time.monotonic() > self.reported + 5:
            self.reported = time.monotonic()
            print(f"Compiling kernel {self.started} of {len(kernels)}", flush=True)
        super().build_extension(extension)


def translated() -> list[Extension]:
    return cythonize(
        kernels,
        build_dir="build/cython-checked" if CHECKED else "build/cython",
        include_path=["src"],
        nthreads=JOBS,
        quiet=True,
        compiler_directives={
            "language_level": 3,
            "auto_pickle": False,
            "binding": False,
            "boundscheck": CHECKED,
            "cdivision": True,
            "infer_types": True,
        },
    )


# Cython's worker processes may import this file again.
if __name__ == "__main__":
    setup(
        packages=find_packages("src") + find_packages("plpython"),
        cmdclass={"build_py": BuildWithSql, "build_ext": BuildWithProgress},
        ext_modules=translated(),
        options={
            "build_ext": {"parallel": JOBS},
            "bdist_wheel": {"py_limited_api": "cp311"} if STABLE_ABI else {},
        },
    )
