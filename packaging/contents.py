"""What goes into the bundle and what stays out, whatever else the build machine has installed."""

import re
import sys
import tomllib
from importlib import metadata
from pathlib import Path, PurePath

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

Entry = tuple[str, str, str]  # PyInstaller's: the name in the bundle, the source, the kind

PROJECT = Path(__file__).resolve().parent.parent

_ONLY_FOR_NOTEBOOKS = {"pandas"}
_UNWANTED_MODULES = [
    # GPL, or under a licence like it.
    *("readline", "_gdbm", "_dbm"),
    # Not for commercial use. pcdesk uses NRLMSISE-00, which is free.
    *("pymsis.msis20f", "pymsis.msis21f"),
    # Unused, and each would bring system libraries along.
    *("tkinter", "curses", "_curses", "PySide6.QtNetwork", "PySide6.QtDBus"),
    *("numba.np.ufunc.omppool", "numba.np.ufunc.tbbpool"),
]
# Some of the others are GPL only (the virtual keyboard), or bring in all of GTK.
_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|wayland|offscreen|windows|cocoa)"
    r"|(iconengines|imageformats)/(lib)?qsvg|styles/|wayland-(shell|decoration)"
    r"|platforminputcontexts/lib(compose|ibus)|platformthemes/libqxdgdesktopportal"
)
_QT_UNDER_LGPL = re.compile(
    r"Core|Gui|Widgets|Svg|SvgWidgets|DBus|Network|OpenGL|OpenGLWidgets|Test|XcbQpa"
    r"|WaylandClient|WlShellIntegration"
)
_GPL_ONLY = re.compile(r"lib(readline|history|gdbm|fftw|gsl|jbig|poppler)")


def distributions() -> dict[str, metadata.Distribution]:
    """pcdesk's dependencies, and theirs."""
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    waiting, found = list(project["dependencies"]), {}
    while waiting:
        requirement = Requirement(waiting.pop())
        name = canonicalize_name(requirement.name)
        applies = requirement.marker is None or requirement.marker.evaluate({"extra": ""})
        if applies and name not in found and name not in _ONLY_FOR_NOTEBOOKS:
            found[name] = metadata.distribution(name)
            waiting += found[name].requires or ()
    return found


def excluded_modules() -> list[str]:
    wanted = {"pcdesk", "pyinstaller", *distributions()}
    others = [
        module
        for module, owners in metadata.packages_distributions().items()
        if module.isidentifier() and wanted.isdisjoint(map(canonicalize_name, owners))
    ]
    return [*others, *_UNWANTED_MODULES]


def pruned(binaries: list[Entry], datas: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Without the Qt plugins that are not needed, nor the libraries that only they need."""
    kept = [entry for entry in binaries if _wanted(entry[0])]
    if sys.platform == "linux":
        kept = _linked(kept)
    else:
        kept = [entry for entry in kept if not forbidden(entry[0])]
    if found := [name for name, _, _ in kept if forbidden(name)]:
        raise SystemExit(f"The bundle would hold GPL-only code: {', '.join(found)}")
    gone = {entry[0] for entry in binaries} - {entry[0] for entry in kept}
    return kept, [
        (name, source, kind)
        for name, source, kind in datas
        if _wanted(name) and not (kind == "SYMLINK" and (source in gone or forbidden(name)))
    ]


def _wanted(name: str) -> bool:
    path = PurePath(name).as_posix()
    if path.startswith("PySide6/") and "/plugins/" in path:
        return bool(_QT_PLUGINS.match(path.partition("/plugins/")[2]))
    return not (path.startswith("PySide6/") and "/translations/" in path)


def forbidden(name: str) -> bool:
    file = PurePath(name).name
    qt = re.fullmatch(r"(?:lib)?Qt6?(\w+)(?:\.so\.6|\.dll)?", file)
    return bool(_GPL_ONLY.match(file) or (qt and not _QT_UNDER_LGPL.fullmatch(qt[1])))


def _linked(binaries: list[Entry]) -> list[Entry]:
    """What is loaded by name, and all that it links to."""
    from PyInstaller.depend.bindepend import get_imports

    loaded = [
        entry
        for entry in binaries
        if entry[2] == "EXTENSION" or re.search(r"/plugins/|libpython|libllvmlite", entry[0])
    ]
    needed = {PurePath(name).name for _, source, _ in loaded for name, _ in get_imports(source)}
    return [entry for entry in binaries if entry in loaded or PurePath(entry[0]).name in needed]
