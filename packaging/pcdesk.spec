# PyInstaller's recipe, for Linux, Windows and macOS. build.py prepares the work folder and runs it.

import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)

import contents
import licences
from PyInstaller.utils.hooks import collect_data_files, copy_metadata

work, version, licence_texts = Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])
source = work / "source"
files = [path.relative_to(source) for path in sorted(source.rglob("*.*")) if path.is_file()]
resources = [path for path in files if path.suffix not in (".py", ".pyc")]

analysis = Analysis(
    [str(Path(SPECPATH, "launcher.py"))],
    pathex=[str(source)],
    # Every module, since the commands and the public names are imported by name.
    hiddenimports=[
        *(
            ".".join(path.with_suffix("").parts)
            for path in files
            if path.suffix == ".py" and not path.name.startswith("__")
        ),
        "sgp4.vallado_cpp",  # without it, sgp4 falls back to Python
        "isal.igzip_lib",  # only compiled code imports it
    ],
    datas=[
        *((str(source / path), str(path.parent)) for path in resources),
        (str(work / "kernels"), "kernels"),
        *collect_data_files("astropy_iers_data", includes=["**/finals2000A.all", "**/Leap_*"]),
        *copy_metadata("pymsis"),  # it asks for its own version
    ],
    excludes=contents.excluded_modules(),
)
binaries, datas = contents.pruned(analysis.binaries, analysis.datas)
licences.gather(binaries, work / "licences", licence_texts)
modules = PYZ(analysis.pure)


def program(name, console):
    return EXE(
        modules,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(work / "pcdesk.ico") if sys.platform == "win32" else None,
        upx=False,
    )


programs = [program("pcdesk", console=True)]
if sys.platform != "linux":
    programs.append(program("pcdesk-window", console=False))
folder = COLLECT(*programs, binaries, datas, name="pcdesk", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        Tree(str(work / "licences"), prefix="licences"),
        name="pcdesk.app",
        icon=str(work / "pcdesk.icns"),
        version=version,
        info_plist={
            "CFBundleExecutable": "pcdesk-window",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
        },
    )
