"""Lets pip build the Python package's extension, with CMake. The rest is in pyproject.toml."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        # A folder that is named may hold a build of the library already.
        build = Path(os.environ.get("VARVE_BUILD_DIR", ROOT / "build" / "pip"))
        is_new = not (build / "CMakeCache.txt").exists()
        settings = ["-DVARVE_BUILD_PYTHON=ON", f"-DPython3_EXECUTABLE={sys.executable}"]
        if is_new:
            settings += ["-DBUILD_TESTING=OFF", *(["-GNinja"] if shutil.which("ninja") else [])]
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        prefix = Path(self.get_ext_fullpath(extension.name)).resolve().parents[1]
        for arguments in (
            ["-S", ROOT, "-B", build, *settings],
            ["--build", build, "--target", "varve_python", "--parallel", jobs],
            ["--install", build, "--component", "wheel", "--prefix", prefix, "--strip"],
        ):
            subprocess.run(["cmake", *map(str, arguments)], check=True)


def version() -> str:
    return re.findall(r"project\(varve VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]


setup(
    version=version(),
    ext_modules=[Extension("varve._native", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
)
