import pytest

from tests.engine.scripts import run_script
from tests.reference import DATA, needs_data

ONE_CALL = """
    import subprocess, sys
    import numpy as np
    from pcdesk.engine.orbit.elements import prograde_rotation
    from pcdesk.engine.warming import warming

    helpers, start = [], subprocess.Popen
    def watched(*args, **kwargs):
        helpers.append(start(*args, **kwargs))
        return helpers[-1]
    subprocess.Popen = watched
    {change}
    state = np.array([7e6, 0.0, 0.0, 0.0, 7.5e3, 0.0])
    with warming():
        assert prograde_rotation(state, state).shape == (3, 3)
    assert all(helper.poll() is not None for helper in helpers)
    print(len(helpers), "compiled here" if prograde_rotation.bodies else "loaded")
"""


@pytest.mark.parametrize(
    ("change", "outcome"),
    [
        ("", "2 loaded"),
        ("sys.modules[warming.__module__]._HELPER = 'raise SystemExit(1)'", "2 compiled here"),
        ("sys.executable = 'missing'", "0 compiled here"),
        ("sys.frozen = True", "0 compiled here"),
    ],
    ids=["helpers", "helpers that fail", "no interpreter", "the bundle"],
)
def test_a_kernel_is_ready_whatever_becomes_of_the_helpers(tmp_path, change, outcome):
    script = ONE_CALL.format(change=change)
    assert run_script(script, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache")) == outcome


@needs_data
def test_the_helpers_compile_just_what_an_assessment_and_its_plots_call(tmp_path):
    script = f"""
        import contextlib, io, sys
        from pcdesk.cli.main import main
        from pcdesk.engine.compiler import Kernel
        from pcdesk.engine.warming import ASSESSMENT, DETAIL

        def called(*arguments):
            with contextlib.redirect_stdout(io.StringIO()):
                assert main(arguments) == 0
            modules = [module for name, module in sys.modules.items() if name.startswith("pcdesk")]
            kernels = [k for m in modules for k in vars(m).values() if isinstance(k, Kernel)]
            return {{(kernel, signature) for kernel in kernels for signature in kernel.signatures}}

        cdms, sequences = {str(DATA / "cara" / "cdm")!r}, {str(DATA / "sequences")!r}
        listed = {{*ASSESSMENT[0], *ASSESSMENT[1]}}
        assert not (odd := called("assess", cdms, sequences) ^ listed), odd
        drawn = called("report", sequences, "--details", "2", "--out", "report.pdf")
        assert not (odd := drawn ^ {{*listed, *DETAIL}}), odd
    """
    run_script(script, tmp_path)
