"""What tidy routes gain and cost, against the plain search in the same time: tidy FILE…"""

import argparse
from dataclasses import replace
from pathlib import Path
from statistics import mean

import vrpstudio
from vrpstudio.model.overlap import overlap
from vrpstudio.solving import Settings, solve


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--time", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1)
    arguments = parser.parse_args()
    for path in arguments.files:
        problem, runs = vrpstudio.read(path), []
        for seed in range(1, arguments.seeds + 1):
            settings = Settings(time=arguments.time, seed=seed)
            plain, tidy = (solve(replace(problem, tidy=on), settings) for on in (False, True))
            price = tidy.loss_from(plain) / plain.value
            runs.append((overlap(plain).total, overlap(tidy).total, price))
        before, after, price = map(mean, zip(*runs, strict=True))
        print(f"| {path.stem} | {before:.0f} | {after:.0f} | {100 * price:.1f} |", flush=True)


if __name__ == "__main__":
    main()
