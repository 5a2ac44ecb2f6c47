"""Compiles the kernels for the bundle, by running the tour in the working folder.

The build runs this in a process of its own, with PYTHONPATH naming the source to be bundled.
"""

import contextlib
import hashlib
import importlib.metadata
import io
import os
import platform
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import kernel_cache
import tour

import pcdesk

if TYPE_CHECKING:
    from pcdesk.engine.compiler import Kernel


def digest(package: Path) -> str:
    """Of all that compiled code depends on. A kernel holds its callees and their constants."""
    tools = [importlib.metadata.version(name) for name in ("numba", "llvmlite", "numpy")]
    system = sys.version, sys.platform, platform.machine(), os.environ["NUMBA_CPU_NAME"]
    found = hashlib.sha256(repr((tools, system)).encode())
    for layer in ("engine", "formats"):  # the layers that hold kernels
        for path in sorted((package / layer).rglob("*.py")):
            found.update(path.relative_to(package).as_posix().encode() + path.read_bytes())
    return f"kernels-{pcdesk.__version__}-{found.hexdigest()[:12]}"


def precompile(cache: Path, seed: Path) -> None:
    """`cache` saves the work for the next build; `seed` gets what goes into the bundle."""
    kernel_cache.configure()
    compiled = cache / digest(Path(pcdesk.__file__).parent)
    kernel_cache.folder = lambda: compiled

    from pcdesk.cli.main import main

    for arguments in (tour.DEMO, *tour.STOPS.values()):
        print("pcdesk", *arguments, flush=True)
        said = io.StringIO()
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(said):
            status = main(arguments)
        if status:
            sys.exit(f"That command failed:\n{said.getvalue()}")
    for kernel in _kernels():  # Python may also call one that the tour reached only from another
        for signature in list(kernel.bodies):
            kernel.compile(signature)
    shutil.copytree(compiled, seed / compiled.name)
    print("Left to be compiled on first use:", ", ".join(_not_compiled()) or "nothing")


def _kernels() -> set["Kernel"]:
    from pcdesk.engine.compiler import Kernel  # numba must be loaded after `configure`

    loaded = [module for name, module in sys.modules.items() if name.startswith("pcdesk.")]
    return {one for module in loaded for one in vars(module).values() if isinstance(one, Kernel)}


def _not_compiled() -> list[str]:
    return sorted(f"{one.__module__}.{one.__name__}" for one in _kernels() if not one.is_compiled())


if __name__ == "__main__":
    precompile(*map(Path, sys.argv[1:]))
