"""The bundle's entry point."""

import multiprocessing
import os
import sys
import types

import kernel_cache

if __name__ == "__main__":
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # Windows gives a program without a console neither
            setattr(sys, stream, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
    # The loader has read this by now. A PDF viewer that we start must not get our libraries.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if "LD_LIBRARY_PATH_ORIG" in os.environ:
        os.environ["LD_LIBRARY_PATH"] = os.environ["LD_LIBRARY_PATH_ORIG"]
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # a second pcdesk then sets the path anew
    # pymsis imports its MSIS 2 models, which pcdesk never calls and the bundle leaves out.
    for model in ("pymsis.msis20f", "pymsis.msis21f"):
        sys.modules[model] = types.ModuleType(model)
    kernel_cache.configure()
    multiprocessing.freeze_support()  # a worker of a large import goes no further

    from pcdesk.cli.main import main

    sys.exit(main())
