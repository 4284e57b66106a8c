"""Lets pip build the extension and the command, with CMake. The rest is in pyproject.toml."""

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
        build = Path(os.environ.get("VARVE_BUILD_DIR", usual_build_folder()))
        is_new = not (build / "CMakeCache.txt").exists()
        settings = ["-DVARVE_BUILD_PYTHON=ON", f"-DPython3_EXECUTABLE={sys.executable}"]
        if is_new:
            settings += ["-DBUILD_TESTING=OFF", *(["-GNinja"] if shutil.which("ninja") else [])]
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        prefix = Path(self.get_ext_fullpath(extension.name)).resolve().parents[1]
        data = Path(self.build_temp, "data").resolve()
        shutil.rmtree(data, ignore_errors=True)
        for arguments in (
            ["-S", ROOT, "-B", build, *settings],
            ["--build", build, "--target", "varve_python", "varve_cli", "--parallel", jobs],
            ["--install", build, "--component", "wheel", "--prefix", prefix, "--strip"],
            ["--install", build, "--component", "wheel_data", "--prefix", data, "--strip"],
        ):
            subprocess.run(["cmake", *map(str, arguments)], check=True)
        # These go under the environment's prefix, so the command starts without Python.
        self.distribution.data_files = [
            (str(file.parent.relative_to(data)), [os.path.relpath(file)])
            for file in sorted(data.rglob("*"))
            if file.is_file()
        ]


def usual_build_folder() -> Path:
    """A build is tied to the libraries of one conda environment."""
    is_conda = Path(sys.prefix, "conda-meta").is_dir()
    return ROOT / "build" / (f"pip-{Path(sys.prefix).name}" if is_conda else "pip")


def version() -> str:
    return re.findall(r"project\(varve VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]


setup(
    version=version(),
    ext_modules=[Extension("varve._native", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
)
