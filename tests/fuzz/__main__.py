"""Fuzz a group of parsers, guided by coverage: python -m tests.fuzz GROUP FOLDER [--seconds N]

It needs atheris. FOLDER keeps the corpus, and an input and a traceback for each distinct fault.
"""

import argparse
import os
import random
import resource
import signal
import sys
import traceback
from pathlib import Path

import atheris

PATIENCE = 3  # seconds of CPU for one input
CAP = 3 * 1000**3


class Hang(BaseException):
    pass


def hang(*_):
    raise Hang


def keep(error, parser, data, folder):
    frames = traceback.extract_tb(error.__traceback__)
    last = [f for f in frames if "vrpstudio" in f.filename or "targets" in f.filename][-1]
    path = (
        folder / f"fault-{parser}-{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
    )
    if not path.exists() or len(data) < path.stat().st_size:
        path.write_bytes(data)
        path.with_suffix(".txt").write_text(
            "".join(traceback.format_exception(error)), errors="replace"
        )


def main():
    options = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    options.add_argument("group")
    options.add_argument("folder", type=Path)
    options.add_argument("--seconds", type=int, default=180)
    given = options.parse_args()
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with atheris.instrument_imports(include=["vrpstudio"], enable_loader_override=False):
        from tests.fuzz.seeds import spoilt
        from tests.fuzz.targets import GROUPS
        from vrpstudio.model import InputError

        if given.group == "clipboard":
            from PySide6.QtWidgets import QApplication

            import vrpstudio.gui.tables.editor  # noqa: F401

            _application = QApplication([])
    parsers = list(GROUPS[given.group].items())
    (corpus := given.folder / given.group).mkdir(parents=True, exist_ok=True)
    for at, (name, (_, seeds)) in enumerate(parsers):
        for number, seed in enumerate(seeds):
            (corpus / f"{name}-{number}").write_bytes(bytes([at]) + seed)

    def attempt(data):
        """The first byte chooses the parser."""
        name, (parse, _) = parsers[sum(data[:1]) % len(parsers)]
        signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
        try:
            parse(data[1:], given.folder)
        except InputError:
            pass
        except (Exception, Hang) as error:
            keep(error, name, data[1:], given.folder)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    def mutate(data, most, seed):
        if seed % 2:
            return atheris.Mutate(data, most)
        return (data[:1] + spoilt(data[1:], random.Random(seed)))[:most]

    signal.signal(signal.SIGVTALRM, hang)
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    flags = [f"-max_total_time={given.seconds}", "-max_len=16000", "-timeout=30"]
    flags += [f"-artifact_prefix={given.folder}/", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], attempt, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
