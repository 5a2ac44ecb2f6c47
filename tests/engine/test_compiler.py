import pytest
from numba import njit, types

from tests.engine.scripts import run_script

KERNELS = """
import numpy as np
from pcdesk.engine.kernel import kernel

@kernel
def filled(size):
    if size < 0:
        raise ValueError("no such size")
    values = np.empty(size)
    for i in range(size):
        values[i] = 1.5
    return values

@kernel
def ends(size):
    return filled(1)[0] + filled(2)[1] + filled(size)[-1]
"""


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.core.config.CACHE_DIR", str(tmp_path))
    (source := tmp_path / "small.py").write_text(KERNELS)
    names = {"__name__": __name__}
    exec(compile(KERNELS, str(source), "exec"), names)
    return names["ends"], names["filled"]


def test_a_callee_has_one_body_for_all_constants_and_no_entry(kernels):
    ends, filled = kernels
    assert ends(3) == 4.5
    assert list(filled.bodies) == [(types.int64,)]
    assert ends.is_compiled()
    assert not filled.is_compiled()


def test_a_callees_error_reaches_python(kernels):
    with pytest.raises(ValueError, match="no such size"):
        kernels[0](-1)


def test_a_callee_that_returns_an_array_loads_from_the_cache_after_its_caller(tmp_path):
    (tmp_path / "small.py").write_text(KERNELS)
    script = "from small import *; print(ends(3), filled(2), len(filled.bodies))"
    cache = str(tmp_path / "cache")
    assert run_script(script, tmp_path, NUMBA_CACHE_DIR=cache) == "4.5 [1.5 1.5] 1"
    assert run_script(script, tmp_path, NUMBA_CACHE_DIR=cache) == "4.5 [1.5 1.5] 0"


def test_numba_is_left_as_it_was_for_the_users_own_code(kernels):
    resolver = types.BaseFunction.get_call_type
    ends, _ = kernels
    assert ends(3) == 4.5
    assert njit(lambda size: 2 * ends(size))(3) == 9.0
    assert types.BaseFunction.get_call_type is resolver


def test_arrays_inside_tuples_are_kept_while_in_use_and_then_freed(tmp_path):
    nested = """
@kernel
def packed(size):
    return (1.0, 2.0), (filled(size), (3, filled(2)[1:]))

@kernel
def total(size):
    first = packed(size)
    for _ in range(3):
        first = first[0], (packed(size)[1][0], first[1][1])
    return first[0][1] + first[1][0][0] + first[1][1][1][0]
"""
    (tmp_path / "small.py").write_text(KERNELS + nested)
    script = (
        "from small import *; from numba.core.runtime import rtsys; found = total(3); "
        "counts = rtsys.get_allocation_stats(); print(found, counts.mi_alloc, counts.mi_free)"
    )
    settings = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_NRT_STATS": "1"}
    assert run_script(script, tmp_path, **settings) == "5.0 8 8"
