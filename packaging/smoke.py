"""Tries a bundle as an operator's workstation would: python packaging/smoke.py dist/pcdesk

It is copied to a read-only folder, and run with no PATH, an empty home, and never as root.
This works on Linux and on Windows.
"""

import argparse
import json
import math
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import tour

_WINDOWS = sys.platform == "win32"
_AS_ROOT = not _WINDOWS and os.geteuid() == 0
_NOBODY = 65534
_WAIT_S = 180
_MANY = 1500


def check(holds: object, claim: str, details: object = "") -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}\n{details}")
    print(f"ok: {claim}", flush=True)


class Workstation:
    def __init__(self, root: Path, bundle: Path) -> None:
        root.chmod(0o755)
        self.root, self.installed = root, root / "read only" / "pcdesk"
        shutil.copytree(bundle, self.installed, symlinks=True)
        for path in (self.installed, *self.installed.rglob("*")):
            if not path.is_symlink():
                path.chmod(0o555 if path.stat().st_mode & 0o100 else 0o444)
        self.home, self.work, self.temp = map(self.folder, ("home ø", "work", "temp"))

    def folder(self, name: str) -> Path:
        (self.root / name).mkdir()
        if _AS_ROOT:
            os.chown(self.root / name, _NOBODY, _NOBODY)
        return self.root / name

    def environment(self, home: Path) -> dict[str, str]:
        if not _WINDOWS:
            return {"HOME": str(home), "TMPDIR": str(self.temp), "PATH": "/nonexistent"}
        # No variable moves a user's folders on Windows, so pcdesk's own settings must.
        needed = ("SYSTEMROOT", "PROCESSOR_ARCHITECTURE", "QT_QPA_")
        return {name: value for name, value in os.environ.items() if name.startswith(needed)} | {
            "PCDESK_DB": str(home / "pcdesk.sqlite"),
            "PCDESK_CACHE": str(home / "cache"),
            "TEMP": str(self.temp),
            "PATH": "",
        }

    def start(
        self, arguments: list[str], cwd: Path | None = None, program: str = "pcdesk", **more: str
    ) -> subprocess.Popen:
        nobody = {"user": _NOBODY, "group": _NOBODY, "extra_groups": []}
        return subprocess.Popen(
            [self.installed / program, *arguments],
            cwd=cwd or self.work,
            env=self.environment(self.home) | more,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            **(nobody if _AS_ROOT else {}),
        )

    def run(self, arguments: list[str], cwd: Path | None = None, **more: str) -> tuple[str, bool]:
        """Its output, and whether it compiled anything."""
        process = self.start(arguments, cwd, **more)
        try:
            out, err = process.communicate(timeout=_WAIT_S)
        finally:
            process.kill()
        if process.returncode or "Traceback" in err:
            sys.exit(f"FAILED: pcdesk {' '.join(arguments)}\n{err}")
        return out, "Compiling" in err

    def kernels(self, base: Path | None = None) -> set[str]:
        files = (base or self.home).rglob("*.nbc")
        return {f"{file.parent.name}/{file.name}" for file in files}


def try_commands(station: Workstation) -> None:
    check(not station.run(tour.DEMO)[1], "the very first start compiles nothing")
    found = {}
    for name, arguments in tour.STOPS.items():
        started = time.monotonic()
        out, compiled = station.run(arguments)
        check(not compiled, f"{name} ran in {time.monotonic() - started:.1f} s, compiling nothing")
        found[name] = json.loads(out)
    _check_answers(found)
    for pdf in ("demo/report.pdf", "report.pdf"):
        data = (station.work / pdf).read_bytes()
        check(data.startswith(b"%PDF") and b"/FontFile" in data, f"{pdf} is a PDF with text")
    table, _ = station.run(["assess", "demo/messages/*.cdm"])
    check(not table.isascii(), "a wildcard is expanded, and the table comes in UTF-8", table)


def try_workers(station: Workstation) -> None:
    """So many files and events go to worker processes."""
    folder, text = station.folder("many"), (station.work / tour.FAST).read_text("utf-8")
    for number in range(_MANY):
        other = re.sub(r"= 91001$", f"= {100_000 + number}", text, flags=re.M)
        (folder / f"{number}.cdm").write_text(other, "utf-8")
    events = json.loads(station.run(["assess", str(folder), "--json"])[0])
    reds = [event for event in events if event["level"] == "red"]
    check(len(reds) == _MANY, f"{_MANY:,} events are imported and assessed", len(reds))


def _check_answers(found: dict[str, Any]) -> None:
    """Engines that share no method must agree."""
    fast, slow = (one["pc"] for one in found["pc"])
    for name, pc in (("sample", fast), ("sample, full dynamics", fast), ("sample, slow", slow)):
        low, high = found[name]["ci95"]
        check(abs(found[name]["pc"] - pc) < high - low < pc, f"{name} agrees with pc", found[name])
    listed = [event["pc"] or 0.0 for event in found["assess"]]
    check(any(math.isclose(pc, fast) for pc in listed), "assess agrees with pc", listed)
    check(0 < found["instant"]["peak"] < fast, "the instantaneous Pc is under the Pc")
    burn = found["maneuver"]
    check(burn["pc_after"] < 0.01 * burn["pc_before"], "a burn lowers the Pc", burn)
    (pair,) = found["eph"]
    check(pair["conjunctions"] and 0 < pair["pc_min"] <= pair["pc_max"], "eph finds the passes")


def try_cache(station: Workstation) -> None:
    seed = station.kernels(station.installed)
    check(seed and station.kernels() == seed, "the user's kernels are those of the bundle")
    command = ["pc", str(station.work / tour.FAST), "--json"]
    answer, _ = station.run(command)
    for index in station.home.rglob("pcdesk.engine.plane.*/*.nbi"):
        index.unlink()
    check(station.run(command) == (answer, True), "a missing kernel is compiled")
    again = station.run(command, station.folder("elsewhere"))
    check(again == (answer, False), "the second start, from another folder, compiles nothing")
    nowhere = station.installed / "licences" / "README.txt" / "home"
    homeless = station.run(command, station.installed, **station.environment(nowhere))
    check(homeless == (answer, False), "it runs with no home folder")
    check(not any(station.temp.iterdir()), "no temporary file is left")


def try_menu_entry(station: Workstation) -> None:
    data = station.root / "menu"
    script = station.installed / "add-to-menu.sh"
    subprocess.run([script], env=os.environ | {"XDG_DATA_HOME": str(data)}, check=True)
    entry = (data / "applications" / "pcdesk.desktop").read_text("utf-8")
    check(f'Exec="{station.installed}/pcdesk" %F' in entry, "the menu entry names the program")


@contextmanager
def _display() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1600x940x24"]
    with subprocess.Popen([*command, "-noreset"], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


def try_window(station: Workstation, screenshot: Path) -> None:
    database, before = station.work / "window.sqlite", station.kernels()
    with _display() as display:
        window = station.start(["demo/messages", "--db", str(database)], DISPLAY=display)
        try:
            _await_first_event(window, database)
            if window.poll() is None:
                colours = _photograph(display, screenshot)
                window.terminate()
            _, err = window.communicate(timeout=_WAIT_S)
        finally:
            window.kill()
    check(_assessed(database), "the window imports and assesses", err)
    check(window.returncode == 0 and "Traceback" not in err, "the window closes cleanly", err)
    check(colours > 500, f"the window draws: see {screenshot}", colours)
    _check_window_left_nothing(station, before)


def try_window_program(station: Workstation) -> None:
    """Windows has no virtual display, so this takes no picture."""
    database, before = station.work / "window.sqlite", station.kernels()
    window = station.start(["demo/messages", "--db", str(database)], program="pcdesk-window")
    try:
        _await_first_event(window, database)
        running = window.poll() is None
    finally:
        window.kill()
    _, err = window.communicate(timeout=_WAIT_S)
    check(running and _assessed(database), "the window imports and assesses", err)
    _check_window_left_nothing(station, before)


def _await_first_event(window: subprocess.Popen, database: Path) -> None:
    deadline = time.monotonic() + _WAIT_S
    while window.poll() is None and time.monotonic() < deadline and not _assessed(database):
        time.sleep(0.5)
    time.sleep(6)  # for its plots


def _check_window_left_nothing(station: Workstation, before: set[str]) -> None:
    logs = [log.read_text("utf-8") for log in station.home.rglob("pcdesk.log")]
    check(not any(logs), "the window logs no error", "".join(logs))
    check(station.kernels() == before, "the window compiles nothing", station.kernels() - before)


def _assessed(database: Path) -> bool:
    uri = f"{database.as_uri()}?mode=ro"
    with suppress(sqlite3.Error), closing(sqlite3.connect(uri, uri=True)) as db:
        return db.execute("SELECT count(*) FROM results").fetchone()[0] > 0
    return False


def _photograph(display: str, path: Path) -> int:
    """Returns the number of colours on the screen."""
    from PySide6.QtGui import QGuiApplication

    app = QGuiApplication(["smoke", "-platform", "xcb", "-display", display])
    image = app.primaryScreen().grabWindow(0).toImage().copy()
    app.shutdown()
    image.save(str(path))
    return len(set(image.constBits().cast("I")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bundle", type=Path, help="the folder that build.py made")
    bundle = parser.parse_args().bundle.resolve()
    with tempfile.TemporaryDirectory(prefix="pcdesk-smoke-") as root:
        station = Workstation(Path(root), bundle)
        licence = station.installed / "licences" / "pyside6-essentials" / "LGPL-3"
        check("LESSER GENERAL PUBLIC" in licence.read_text("utf-8"), "Qt's licence is there")
        try_commands(station)
        try_workers(station)
        if _WINDOWS:
            try_window_program(station)
        else:
            try_window(station, bundle.with_name("smoke.png"))
            try_menu_entry(station)
        try_cache(station)
    print("The bundle works.")


if __name__ == "__main__":
    main()
