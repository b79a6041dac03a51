"""Use a Linux bundle as a planner would: `python3 packaging/drive.py BUNDLE PICTURES`.

A read-only copy, in a folder with a space and an accent, is run from another folder with only HOME
and DISPLAY set, and not as root. It needs Xvfb, xdotool, ImageMagick and pdftotext.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from checks import PATIENCE, expect, until

NOBODY = {"user": 65534, "group": 65534, "extra_groups": []} if os.getuid() == 0 else {}
FIRST_SAMPLE = "330", "355"  # a point of its card on the start page


class Desk:
    """The installed copy, its user's home, and a screen."""

    def __init__(self, bundle: Path, folder: Path, display: str, pictures: Path) -> None:
        self.installed, self.home = folder / "Mes programmes é", folder / "home"
        self.program = self.installed / "vrpstudio"
        self.samples = self.installed / "_internal" / "vrpstudio" / "instances"
        self.display, self.pictures = display, pictures
        shutil.copytree(bundle, self.installed, symlinks=True)
        self.home.mkdir()
        self.home.chmod(0o777)
        subprocess.run(["chmod", "-R", "a+rX,a-w", self.installed], check=True)
        folder.chmod(0o755)

    @property
    def compiled(self) -> list[Path]:
        return list(self.home.glob(".cache/vrpstudio/kernels-*/*"))

    def start(self, *command: str | Path, **environment: str) -> "subprocess.Popen[str]":
        options: dict[str, Any] = {"cwd": self.home, "stdout": subprocess.PIPE, **NOBODY}
        environment = {"HOME": str(self.home), **environment}
        return subprocess.Popen(command, env=environment, encoding="utf-8", **options)

    def run(self, *command: str | Path, **environment: str) -> str:
        with self.start(*command, **environment) as process:
            output = process.communicate()[0]
        if process.returncode:
            sys.exit(f"Status {process.returncode} from {command}:\n{output}")
        return output

    @contextmanager
    def window(self, name: str, *arguments: Path) -> Iterator["subprocess.Popen[str]"]:
        """It must close when asked. Its last moment is pictured, whatever happens."""
        with self.start(self.program, *arguments, DISPLAY=self.display) as process:
            try:
                self.focus("VRP Studio$")
                yield process
                self.picture(name)
                self.press("VRP Studio$", "ctrl+s")
                self.name_the_file("^Save", self.home / f"{name}.vrpstudio")
                until("the title to lose its star", lambda: not self.find(r"\*"))
                self.press("VRP Studio$", "ctrl+q")
                expect("the window saves and closes", process.wait(PATIENCE) == 0)
            except BaseException:
                self.picture("failure")
                process.kill()
                raise

    def on_screen(self, *command: str | Path) -> bytes:
        environment = {**os.environ, "DISPLAY": self.display, "LC_ALL": "C.UTF-8"}
        return subprocess.run(command, env=environment, capture_output=True).stdout

    def find(self, title: str) -> list[str]:
        return (
            self.on_screen("xdotool", "search", "--onlyvisible", "--name", title).decode().split()
        )

    def focus(self, title: str) -> None:
        window = until(f"a window called {title}", lambda: self.find(title))[-1]
        self.on_screen("xdotool", "windowfocus", "--sync", window, "sleep", "0.3")

    def press(self, title: str, *keys: str) -> None:
        self.focus(title)
        self.on_screen("xdotool", "key", *keys)

    def name_the_file(self, title: str, file: Path) -> None:
        self.press(title, "ctrl+a")
        self.on_screen("xdotool", "type", file)
        self.on_screen("xdotool", "key", "Return")
        until(file.name, file.exists)

    def picture(self, name: str) -> None:
        self.on_screen("import", "-window", "root", self.pictures / f"{name}.png")

    def solve(self) -> float:
        """When the first plan came. It returns once the search's progress has stopped moving."""

        def is_planned() -> bool:
            self.on_screen("xdotool", "key", "F5")  # again and again, as the file may be loading
            return bool(self.find(r"\*"))

        def is_still() -> bool:
            before = self.on_screen("import", "-window", "root", "rgb:-")
            time.sleep(2)
            return self.on_screen("import", "-window", "root", "rgb:-") == before

        self.focus(" VRP Studio$")
        until("a plan", is_planned)
        planned = time.monotonic()
        until("the search to end", is_still)
        return planned

    def export_pdf(self, name: str) -> str:
        """Its text."""
        self.press("VRP Studio$", "ctrl+e")
        self.press("^Export$", "Home")
        choosing = self.find("^Export$")
        self.on_screen("xdotool", "key", "Return")
        until("the file dialog", lambda: self.find("^Export$") not in ([], choosing))
        self.name_the_file("^Export$", self.home / name)
        return text_of(self.home / name)


def text_of(pdf: Path) -> str:
    return subprocess.check_output(["pdftotext", pdf, "-"], encoding="utf-8")


def write_workbook(file: Path, table: str) -> None:
    """The exported one beside it, with `table` as every sheet."""
    cell = '<c t="inlineStr"><is><t>{}</t></is></c>'.format
    rows = "".join(f"<row>{''.join(map(cell, row.split(',')))}</row>" for row in table.split())
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    with ZipFile(file.with_name("tournée.xlsx")) as exported, ZipFile(file, "w") as book:
        for name in exported.namelist():
            book.writestr(name, sheet if "worksheets/sheet" in name else exported.read(name))


def first_start(desk: Desk) -> None:
    began = time.monotonic()
    with desk.window("first"):
        desk.picture("start")
        desk.on_screen("xdotool", "mousemove", *FIRST_SAMPLE, "click", "1")
        print(f"       first plan after installing: {desk.solve() - began:.1f} s")
        expect("a PDF is exported", "Route" in desk.export_pdf("first.pdf"))


def other_processor(desk: Desk) -> None:
    """Any of numba's settings makes it pass over the bundle's kernels, as a lack of AVX2 would."""
    expect("nothing has been compiled", not desk.compiled)
    command = "solve", desk.samples / "bakery-20.csv", "--iterations", "200", "--json"
    answer = desk.run(desk.program, *command, NUMBA_CPU_NAME="generic")
    expect("it compiles for another processor", json.loads(answer)["feasible"] and desk.compiled)


def roads(desk: Desk) -> None:
    with desk.window("roads", desk.samples / "alderport-50.csv"):
        desk.solve()
        expect("the map was read", list(desk.home.glob(".cache/vrpstudio/maps/*/ways*")))
        expect("its PDF is exported", "Serves 50 of 50" in desk.export_pdf("roads.pdf"))


def command_line(desk: Desk) -> None:
    sample, briefly = desk.samples / "bakery-20.csv", ("--iterations", "200")
    for ending in "csv", "xlsx", "png", "pdf":
        desk.run(desk.program, "solve", sample, *briefly, "--out", f"tournée.{ending}")
    expect("a PDF is drawn with no screen", "Route" in text_of(desk.home / "tournée.pdf"))
    expect("the routes read back", desk.run(desk.program, "check", sample, "tournée.csv"))
    expect("a project opens", desk.run(desk.program, "inspect", "roads.vrpstudio"))
    write_workbook(desk.home / "stops.xlsx", "id,kind,x,y,demand D,depot,0,0,0 A,stop,1,2,3")
    expect("a workbook is read", desk.run(desk.program, "inspect", "stops.xlsx"))
    answer = desk.run(desk.program, "solve", sample, "--algorithm", "savings", "--json")
    expect("an algorithm is found by name", json.loads(answer)["feasible"])
    study = "bench", sample, "--algorithm", "savings,mi-its", "--seeds", "4", "--plot", "gaps.png"
    expect("a study is tested", "p = " in desk.run(desk.program, *study))


def unwritable_cache(desk: Desk) -> None:
    (spare := desk.home / "tmp").mkdir()
    spare.chmod(0o777)
    command = "solve", desk.samples / "alderport-50.csv", "--iterations", "200", "--json"
    answer = desk.run(desk.program, *command, HOME=str(desk.installed), TMPDIR=str(spare))
    expect("roads are solved with no cache", json.loads(answer)["feasible"] and "graph" in answer)
    left = [str(file.relative_to(spare)) for file in spare.rglob("*")]
    expect(f"no temporary file is left {left[:5] or ''}", not left)


def menu(desk: Desk) -> None:
    entry = desk.home / ".local/share/applications/vrpstudio.desktop"
    desk.run(desk.installed / "add-to-menu")
    expect("it joins the menu", f'Exec="{desk.program}" open %f' in entry.read_text("utf-8"))
    desk.run(desk.installed / "add-to-menu", "--remove")
    expect("and leaves it", not entry.exists())


def main(bundle: Path, pictures: Path) -> None:
    if missing := [t for t in ("Xvfb", "xdotool", "import", "pdftotext") if not shutil.which(t)]:
        sys.exit(f"These programs are needed, and not installed: {', '.join(missing)}.")
    pictures.mkdir(parents=True, exist_ok=True)
    xvfb = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1366x768x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        screen = stack.enter_context(subprocess.Popen(xvfb, stdout=subprocess.PIPE, text=True))
        stack.callback(screen.terminate)
        assert screen.stdout
        desk = Desk(bundle, folder, f":{screen.stdout.readline().strip()}", pictures)
        for step in menu, first_start, roads, command_line, unwritable_cache, other_processor:
            step(desk)
    print(f"The bundle works. Look at the pictures in {pictures}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]).absolute())
