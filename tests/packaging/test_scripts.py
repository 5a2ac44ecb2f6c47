"""What can be checked without a build. packaging/smoke.py tries the bundle itself."""

import argparse
import importlib
import json
import os
import shutil
from pathlib import Path

import pytest

import pcdesk
from pcdesk.cli.main import COMMANDS
from pcdesk.desk.simulated.demo_messages import write_fleet
from tests import made


def test_the_tour_names_real_options_and_files(script, tmp_path):
    tour = script("tour")
    for name, *arguments in (tour.DEMO, *tour.STOPS.values()):
        parser = argparse.ArgumentParser()
        importlib.import_module(f"pcdesk.cli.commands.{COMMANDS[name][0]}").arguments(parser)
        assert parser.parse_known_intermixed_args(arguments)[1] == []
    written = {path.name for path in write_fleet(tmp_path, made.PAST)}
    assert {Path(tour.FAST).name, Path(tour.SLOW).name} <= written


def test_the_digest_follows_the_engine_and_not_the_folder_or_the_window(
    script, tmp_path, monkeypatch
):
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    digest, source = script("precompile").digest, Path(pcdesk.__file__).parent
    copy = shutil.copytree(source, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    before = digest(copy)
    (copy / "ui" / "tabs.py").write_text("")
    assert digest(copy) == before == digest(source)
    (copy / "engine" / "orbit" / "constants.py").write_text("")
    assert digest(copy) != before


def test_every_kernel_is_in_a_layer_that_the_digest_covers():
    source = Path(pcdesk.__file__).parent
    found = (path for path in source.rglob("*.py") if "@kernel\n" in path.read_text("utf-8"))
    assert {path.relative_to(source).parts[0] for path in found} == {"engine", "formats"}


def test_the_users_kernels_are_a_writable_copy_that_is_made_once(script, tmp_path):
    seed = tmp_path / "bundle" / "kernels-1"
    (seed / "module").mkdir(parents=True)
    (seed / "module" / "a.nbi").write_text("built")
    (seed / "module" / "a.nbi").chmod(0o444)
    copy = script("kernel_cache").seeded(seed, tmp_path / "home")
    assert (copy / "module" / "a.nbi").stat().st_mode & 0o200
    (copy / "module" / "a.nbi").write_text("compiled here")
    assert script("kernel_cache").seeded(seed, tmp_path / "home") == copy
    assert (copy / "module" / "a.nbi").read_text() == "compiled here"
    assert os.listdir(tmp_path / "home") == ["kernels-1"]


@pytest.mark.parametrize(
    ("library", "forbidden"),
    [
        ("libreadline.so.8", True),
        ("libgdbm_compat.so.4", True),
        ("PySide6/Qt/lib/libQt6VirtualKeyboard.so.6", True),
        ("PySide6/Qt6Charts.dll", True),
        ("PySide6/Qt/lib/QtLottie.framework/Versions/A/QtLottie", True),
        ("PySide6/Qt/lib/libQt6Widgets.so.6", False),
        ("PySide6/QtWidgets.abi3.so", False),
        ("libsqlite3.so.0", False),
    ],
)
def test_gpl_only_libraries_are_known(script, library, forbidden):
    assert script("contents").forbidden(library) == forbidden


def test_only_pcdesks_dependencies_may_be_bundled(script):
    excluded = set(script("contents").excluded_modules())
    assert {"pytest", "hypothesis", "readline", "pymsis.msis21f"} <= excluded
    assert not excluded & {"pcdesk", "numba", "llvmlite", "erfa", "attr", "PySide6", "shiboken6"}


@pytest.mark.parametrize("name", ["build", "contents", "licences", "smoke", "smoke_pip", "tour"])
def test_each_script_can_be_imported(script, name):
    assert Path(script(name).__file__).parent.name == "packaging"


def test_a_bundled_conda_library_brings_its_licence(script, tmp_path):
    (tmp_path / "conda-meta").mkdir()
    for name in ("used", "unused"):
        texts = tmp_path / name / "info" / "licenses"
        texts.mkdir(parents=True)
        (texts / "COPYING").touch()
        record = {"name": name, "version": "1", "files": [f"bin/{name}.dll"]}
        record["extracted_package_dir"] = str(tmp_path / name)
        (tmp_path / "conda-meta" / f"{name}.json").write_bytes(json.dumps(record).encode())
    binaries = [("used.dll", str(tmp_path / "bin" / "used.dll"), "BINARY")]
    (part,) = script("licences")._conda_parts(binaries, tmp_path)
    assert (part.name, list(part.texts), part.note) == ("used", ["COPYING"], "(used.dll)")
