"""How long a large table takes to read: python tests/benchmarks/reading.py [--rows N]

100,000 rows should take under 3 s from CSV and 10 s from XLSX. It exits with 1 if one does not.
"""

import argparse
import csv
import random
import tempfile
import time
from pathlib import Path

from xlsxwriter import Workbook

from vrpstudio.formats import read_problem

HEADER = ["Customer no", "Name", "Type", "Latitude", "Longitude", "Weight (kg)", "Opens", "Closes"]
SECONDS = {"comma.csv": 3, "semicolon.csv": 3, "stops.xlsx": 10}  # for 100,000 rows


def random_rows(count):
    chance = random.Random(0)
    yield [*HEADER, "District"]
    for number in range(count):
        lat, lon = round(chance.uniform(52, 53), 6), round(chance.uniform(-2, -1), 6)
        weight, hour = round(chance.uniform(1, 300), 1), chance.randrange(6, 14)
        kind, window = "stop" if number else "depot", [f"{hour}:00", f"{hour + 3}:30"]
        yield [
            f"C{number:06}",
            f"Café {number}",
            kind,
            lat,
            lon,
            weight,
            *window,
            f"B{number % 90}",
        ]


def write(path, rows):
    if path.suffix == ".xlsx":
        with Workbook(path) as book:
            sheet = book.add_worksheet()
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        return
    separator, decimal = ";," if path.stem == "semicolon" else ",."
    with path.open("w", encoding="utf-8", newline="") as file:
        spelt = ([str(cell).replace(".", decimal) for cell in row] for row in rows)
        csv.writer(file, delimiter=separator).writerows(spelt)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--cpu", action="store_true", help="judge by CPU time, on a busy machine")
    given, missed = parser.parse_args(), False
    with tempfile.TemporaryDirectory() as folder:
        for name, seconds in SECONDS.items():
            write(path := Path(folder, name), random_rows(given.rows))
            began, cpu_began = time.perf_counter(), time.process_time()
            assert len(read_problem(path).places) == given.rows
            wall, cpu = time.perf_counter() - began, time.process_time() - cpu_began
            target = seconds * max(1, given.rows / 100_000)
            missed |= (cpu if given.cpu else wall) > target
            print(
                f"{name:14} {wall:5.2f} s, {cpu:5.2f} s of CPU; the target is {target:g} s",
                flush=True,
            )
    return missed


if __name__ == "__main__":
    raise SystemExit(main())
