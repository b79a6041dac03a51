"""Install, use and remove the Windows bundle: `py packaging/drive_windows.py INSTALLER`.

It takes the place of any copy that this user has installed.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import winreg
from pathlib import Path

from checks import expect, until

INSTALLED = Path(os.environ["LOCALAPPDATA"], "Programs", "VRP Studio")
SHORTCUT = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/VRP Studio.lnk")
SAMPLES = INSTALLED / "_internal" / "vrpstudio" / "instances"
PROJECT_TYPE = r"Software\Classes\.vrpstudio"
LISTING = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\VRPStudio"


def registered(key: str, name: str = "") -> str | None:
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    except FileNotFoundError:
        return None


def opening_command() -> str:
    """What Explorer runs for a project."""
    return registered(rf"Software\Classes\{registered(PROJECT_TYPE)}\shell\open\command") or ""


class Desk:
    """A user's folder, whose name no code page can spell, and no Python on the path."""

    def __init__(self, folder: Path) -> None:
        self.home = folder / "Łódź Müller 東京"
        self.home.mkdir()
        self.cache = self.home / "cache"
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
        self.environment |= {"PATH": os.environ["SYSTEMROOT"], "VRPSTUDIO_CACHE": str(self.cache)}

    def run(self, *arguments: str | Path) -> str:
        command = INSTALLED / "vrpstudio.exe", *arguments
        return subprocess.check_output(command, cwd=self.home, env=self.environment).decode()

    def solve(self, sample: str, *options: str) -> None:
        began, file = time.monotonic(), SAMPLES / f"{sample}.csv"
        plan = json.loads(self.run("solve", file, "--iterations", "2000", "--json", *options))
        expect(f"{sample} is solved in {time.monotonic() - began:.1f} s", plan["feasible"])

    @property
    def compiled(self) -> list[Path]:
        return list(self.cache.glob("kernels-*/*"))


def install(installer: Path) -> None:
    expect("it installs", subprocess.call([installer, "/S"]) == 0)
    expect("it is in the Start menu", SHORTCUT.exists())
    expect("it is among the installed apps", registered(LISTING, "DisplayName") == "VRP Studio")
    expect("projects open with it", str(INSTALLED / "VRP Studio.exe") in opening_command())


def command_line(desk: Desk) -> None:
    files = [f"tournée.{ending}" for ending in ("vrpstudio", "csv", "xlsx", "pdf", "png", "html")]
    desk.solve("birmingham-60")
    desk.solve("alderport-50", *(f"--out={file}" for file in files))
    expect("its map is kept", list(desk.cache.glob("maps/*/ways*")))
    expect("a PDF has text", b"/Font" in (desk.home / "tournée.pdf").read_bytes())
    expect("the routes read back", desk.run("check", "tournée.vrpstudio", "tournée.csv"))
    desk.solve("sales-week-60")
    desk.solve("gritting-55")
    desk.solve("vending-36", "--algorithm", "reactive-grasp")
    methods = "--algorithm", "savings,mi-its", "--seeds", "4", "--plot", "gaps.png"
    expect("a study is tested", "p = " in desk.run("bench", SAMPLES / "bakery-20.csv", *methods))
    expect("nothing was compiled", not desk.compiled)


def window(desk: Desk, installer: Path) -> None:
    recent = Path(os.environ["APPDATA"], "vrpstudio", "window.ini")
    command = opening_command().replace("%1", str(desk.home / "tournée.vrpstudio"))
    folder = desk.home.parent.name.encode()
    with subprocess.Popen(command, env=desk.environment) as process:
        try:
            until("the project to open", lambda: recent.exists() and folder in recent.read_bytes())
            expect("the window opens a project", process.poll() is None)
            expect("it is not replaced while it runs", subprocess.call([installer, "/S"]) != 0)
        finally:
            process.kill()


def upgrade_and_remove(installer: Path) -> None:
    for file in (stale := INSTALLED / "_internal" / "old.pyd"), (own := INSTALLED / "mine.csv"):
        file.touch()
    expect("it installs over itself", subprocess.call([installer, "/S"]) == 0)
    expect("without the earlier version's files", not stale.exists())
    subprocess.run(registered(LISTING, "QuietUninstallString") or "", check=True)
    until("the uninstaller to end", lambda: not registered(LISTING, "DisplayName"))
    expect("only the user's own file is left", list(INSTALLED.iterdir()) == [own])
    expect("with no shortcut or file type", not (SHORTCUT.exists() or registered(PROJECT_TYPE)))
    own.unlink()


def main(installer: Path) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        install(installer)
        command_line(desk := Desk(Path(folder)))
        window(desk, installer)
        upgrade_and_remove(installer)
    print("The installer and the bundle work.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).absolute())
