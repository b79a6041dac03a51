# PyInstaller's recipe. build.py runs it, in an environment where the application is installed.
import compileall
import shutil
import subprocess
import sys
from pathlib import Path
from py_compile import PycInvalidationMode

from PyInstaller.utils.hooks import collect_data_files, copy_metadata

HERE, WORK = Path(SPECPATH), Path(workpath)
sys.path.append(SPECPATH)

import contents
import licences

from vrpstudio import __version__
from vrpstudio.system.paths import RESOURCES

icon = WORK / {"win32": "vrpstudio.ico", "darwin": "vrpstudio.icns"}.get(sys.platform, "vrpstudio.png")
subprocess.run([sys.executable, HERE / "icon.py", RESOURCES / "icons" / "app.svg", icon], check=True)

versioned = [entry for name in ("numba", "numpy") for entry in copy_metadata(name)]
found = Analysis(
    [str(HERE / "launch.py")],
    datas=[*collect_data_files("vrpstudio"), *versioned],
    hiddenimports=[*contents.modules("vrpstudio"), *contents.modules("vrpsolvers")],
    excludes=contents.UNUSED_MODULES,
    # The cache of compiled kernels is named after a hash of these sources.
    module_collection_mode={"vrpsolvers": "py"},
)
files = contents.needed([*found.binaries, *found.datas])
scripts = [script for script in found.scripts if script[0] not in contents.UNUSED_HOOKS]

sources = [
    Path(source)
    for _, source, kind in (*scripts, *found.pure, *files)
    if kind != "SYMLINK" and source not in (None, "-")
]
try:
    papers = licences.gather(s for s in sources if s.parent != HERE and not s.is_relative_to(WORK))
except licences.Unlicensed as error:
    sys.exit(str(error))
licences.write(papers, WORK / "licences")

# A read-only bundle could not keep the bytecode of those sources, and would make it at each start.
solvers = contents.PACKAGES / "vrpsolvers"
compileall.compile_dir(
    solvers,
    quiet=1,
    force=True,
    stripdir=str(contents.PACKAGES),
    invalidation_mode=PycInvalidationMode.CHECKED_HASH,
)
files += [(str(f.relative_to(contents.PACKAGES)), str(f), "DATA") for f in solvers.rglob("*.pyc")]

shutil.rmtree(kernels := WORK / "kernels", ignore_errors=True)
subprocess.run([sys.executable, "-I", HERE / "kernels.py", WORK / "cache", kernels], check=True)
files += [(str("vrpsolvers" / f.relative_to(kernels)), str(f), "DATA") for f in kernels.glob("*/*")]

archive = PYZ(found.pure)


def program(name, console):
    return EXE(
        archive,
        scripts,
        [("X utf8", None, "OPTION")],
        exclude_binaries=True,
        name=name,
        console=console,
        icon=None if sys.platform == "linux" else str(icon),
    )


# On Windows a program either always has a console or can never print, so there is one of each.
launchers = [program("vrpstudio", console=sys.platform != "darwin")]
if sys.platform == "win32":
    launchers.append(program("VRP Studio", console=False))
folder = COLLECT(*launchers, files, name="vrpstudio")

if sys.platform == "darwin":
    kinds = {"Editor": ["vrpstudio"], "Viewer": ["csv", "xlsx", "vrp"]}
    BUNDLE(
        folder,
        Tree(str(WORK / "licences"), prefix="licences"),
        name="VRP Studio.app",
        icon=str(icon),
        bundle_identifier="org.vrpstudio.VRPStudio",
        version=__version__,
        info_plist={
            "CFBundleDocumentTypes": [
                {"CFBundleTypeRole": role, "CFBundleTypeExtensions": endings}
                for role, endings in kinds.items()
            ]
        },
    )

# What a user should find at once goes beside the program.
top = Path(DISTPATH, "vrpstudio")
shutil.copytree(WORK / "licences", top / "licences")
if sys.platform == "linux":
    heavy = [file for pattern in contents.WITH_SYMBOLS for file in (top / "_internal").glob(pattern)]
    subprocess.run(["strip", "--strip-unneeded", *heavy], check=True)
    for file in icon, HERE / "vrpstudio.desktop", HERE / "add-to-menu":
        shutil.copy(file, top)
