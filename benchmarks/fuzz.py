"""Coverage-guided fuzzing of the readers. Needs atheris.

    python -m benchmarks.fuzz -max_total_time=60

Any input may be refused; none may raise anything else or give a number that is not finite.
"""

import io
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

import atheris


def main() -> None:
    # Numba cannot compile instrumented bytecode.
    with atheris.instrument_imports(include=["pcdesk"], exclude=["pcdesk.formats.oem.scan"]):
        from tests.formats import (
            elements_samples,
            mail_samples,
            ocm_samples,
            stk_samples,
            us_operator_samples,
        )
        from tests.formats.robustness import check_any_input
        from tests.formats.samples import every_format

    seeds = every_format()
    for module in (elements_samples, mail_samples, ocm_samples, stk_samples, us_operator_samples):
        seeds |= {f"{module.__name__}-{i}": data for i, data in enumerate(module.samples())}
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("folder/shape.obj", seeds["shape.obj"])
    seeds["archive.zip"] = archive.getvalue()
    warnings.simplefilter("error", RuntimeWarning)
    with tempfile.TemporaryDirectory() as corpus:
        for name, data in seeds.items():
            Path(corpus, name).write_bytes(data)
            check_any_input(data)  # compiles before the clock starts
        artifacts = f"-artifact_prefix={tempfile.gettempdir()}/"
        atheris.Setup(
            [sys.argv[0], corpus, "-timeout=10", artifacts, *sys.argv[1:]], check_any_input
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main()
