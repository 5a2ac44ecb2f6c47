"""Gathers the licence of everything in the bundle. A part without one stops the build."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from contents import PROJECT, Entry, distributions

_LICENCE_FILE = re.compile(r"licen[sc]e|copying|notice|copyright", re.IGNORECASE)
_QT = ("pyside6-essentials", "shiboken6")

_PREFACE = """\
pcdesk is under the Apache License 2.0 (pcdesk/LICENSE). The bundle also holds the parts
listed below, unchanged, each under the licence in its folder.

Qt, PySide6 and Shiboken are used under the GNU Lesser General Public License, version 3. They,
and the system libraries under the LGPL, are separate shared libraries which you may replace
with builds of your own. The source of Qt and PySide6 is at https://download.qt.io/official_releases/
and Qt lists the code of others that it holds (ICU among it) at
https://doc.qt.io/qt-6/licenses-used-in-qt.html. The source of a system library is in the
source package of the version named here, from {system}.

GCC's run-time libraries and PyInstaller's bootloader are under the GPL with an exception that
allows their use in a program under any licence. A system package's notice covers all of its
source, of which the bundle holds only the libraries named.

"""


class Part(NamedTuple):
    name: str
    version: str
    texts: dict[str, Path]  # by the name that each gets in the part's folder
    note: str = ""


def gather(binaries: list[Entry], folder: Path, texts: Path) -> None:
    """`texts` is a folder with GPL-3 and LGPL-3, which Qt's wheels do not bring."""
    lines = []
    for part in (*_python_parts(texts), *_system_parts(binaries, texts)):
        if not part.texts or not all(path.is_file() for path in part.texts.values()):
            wanted = ", ".join(map(str, part.texts.values()))
            raise SystemExit(f"The licence of {part.name} was not found. {wanted}")
        for name, source in part.texts.items():
            (folder / part.name).mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, folder / part.name / name)
        lines.append(f"{part.name} {part.version} {part.note}".strip())
    preface = _PREFACE.format(system=_system_name())
    (folder / "README.txt").write_text(preface + "\n".join(lines) + "\n", encoding="utf-8")


def _system_name() -> str:
    if sys.platform == "linux":
        return platform.freedesktop_os_release()["PRETTY_NAME"]
    return platform.platform()


def _python_parts(texts: Path) -> Iterator[Part]:
    yield Part("pcdesk", "", {"LICENSE": PROJECT / "LICENSE"})
    homes = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    own = {path.name: path for home in homes for path in home.glob("LICENSE*.txt")}
    yield Part("python", platform.python_version(), own)
    every = distributions() | {"pyinstaller": metadata.distribution("pyinstaller")}
    for name, distribution in sorted(every.items()):
        found = {
            "-".join(part for part in file.parts[1:] if part != "licenses"): Path(file.locate())
            for file in distribution.files or ()
            if _LICENCE_FILE.search(file.name) and file.suffix not in (".py", ".pyc")
        }
        if name in _QT:
            found = {text: texts / text for text in ("LGPL-3", "GPL-3")}
        yield Part(name, distribution.version, found, "(with Qt)" if name == _QT[0] else "")


def _system_parts(binaries: list[Entry], texts: Path) -> Iterator[Part]:
    """On Windows and macOS every library comes with Python, a wheel or a conda package."""
    if sys.platform != "linux":
        yield from _conda_parts(binaries, Path(sys.base_prefix))
        return
    wheels = [Path(sysconfig.get_path(name)).resolve() for name in ("purelib", "platlib")]
    libraries: dict[str, list[str]] = {}
    for name, source, kind in binaries:
        path = Path(source).resolve()
        if (
            kind == "BINARY"
            and "libpython" not in name
            and not any(map(path.is_relative_to, wheels))
        ):
            libraries.setdefault(_owner(path), []).append(name)
    for package, names in sorted(libraries.items()):
        version, found = _debian(package, texts) if shutil.which("dpkg-query") else _rpm(package)
        yield Part(package.partition(":")[0], version, found, f"({', '.join(sorted(names))})")


def _conda_parts(binaries: list[Entry], prefix: Path) -> Iterator[Part]:
    """The licence of python.org's Python covers its libraries. Conda keeps them apart."""
    bundled = {Path(source).resolve() for _, source, _ in binaries}
    for record in sorted(prefix.glob("conda-meta/*.json")):
        package = json.loads(record.read_bytes())
        files = (prefix.resolve() / file for file in package["files"])
        names = sorted(file.name for file in files if file in bundled)
        if names and package["name"] not in ("python", "libsqlite"):  # SQLite is public domain
            texts = Path(package["extracted_package_dir"], "info", "licenses").rglob("*")
            found = {text.name: text for text in texts if text.is_file()}
            yield Part(package["name"], package["version"], found, f"({', '.join(names)})")


def _owner(library: Path) -> str:
    if shutil.which("dpkg-query"):
        # A package may know its file by /lib, which is a link to /usr/lib.
        for path in (str(library), str(library).removeprefix("/usr")):
            if answer := _ask("dpkg-query", "--search", path):
                return answer.splitlines()[-1].partition(": ")[0]
    elif answer := _ask("rpm", "--query", "--queryformat", "%{NAME}", "--file", str(library)):
        return answer
    raise SystemExit(f"{library} belongs to no system package, so its licence is unknown.")


def _debian(package: str, texts: Path) -> tuple[str, dict[str, Path]]:
    notice = Path("/usr/share/doc", package.partition(":")[0], "copyright")
    text = notice.read_text("utf-8", "replace") if notice.exists() else ""
    cited = set(re.findall(r"common-licenses/([\w.-]*\w)", text))
    found = {name: texts / name for name in cited if (texts / name).exists()}
    version = _ask("dpkg-query", "--show", "--showformat", "${Version}", package)
    return version, found | {"copyright": notice}


def _rpm(package: str) -> tuple[str, dict[str, Path]]:
    files = map(Path, _ask("rpm", "--query", "--licensefiles", package).splitlines())
    version = _ask("rpm", "--query", "--queryformat", "%{VERSION}-%{RELEASE}", package)
    return version, {file.name: file for file in files if file.is_file()}


def _ask(*command: str) -> str:
    if not shutil.which(command[0]):
        return ""
    done = subprocess.run(command, capture_output=True, text=True)
    return "" if done.returncode else done.stdout.strip()
