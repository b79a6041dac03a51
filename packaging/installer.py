"""Make the Windows installer of a bundle that is built: `python3 packaging/installer.py [FOLDER]`.

It needs NSIS, and runs on any system.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def main(folder: Path) -> None:
    bundle = folder / "dist" / "vrpstudio"
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if not (makensis := shutil.which("makensis") or shutil.which("makensis", path=usual)):
        sys.exit("The installer is made by NSIS: install it, and put makensis on the PATH.")
    if not (bundle / "VRP Studio.exe").exists():
        sys.exit(f"There is no bundle for Windows in {bundle}: run build.py there first.")
    source = (HERE.parent / "vrpstudio" / "__init__.py").read_text("utf-8")
    (version,) = re.findall(r'__version__ = "(.+)"', source)
    given = {
        "BUNDLE": bundle,
        "ICON": folder / "build" / "vrpstudio" / "vrpstudio.ico",
        "LICENCE": HERE.parent / "LICENSE",
        "VERSION": version,
        "OUT": folder / "dist" / f"vrpstudio-{version}-setup.exe",
    }
    definitions = [f"-D{name}={value}" for name, value in given.items()]
    if status := subprocess.call([makensis, "-V2", "-WX", *definitions, HERE / "installer.nsi"]):
        sys.exit(status)
    print(f"The installer is {given['OUT']}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve() if sys.argv[1:] else HERE.parent)
