"""Compile every kernel for a bundle to carry: `kernels.py CACHE TARGET`.

Each variant has a process of its own, so that its record lists only the kernels that it needs.
"""

import os
import platform
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Intel's since 2013 and AMD's since 2015, but for the smallest. Others compile their own kernels.
X86_64_V3 = (
    *("avx", "avx2", "bmi", "bmi2", "cx16", "f16c", "fma", "lzcnt", "movbe", "popcnt", "sahf"),
    *("sse3", "sse4.1", "sse4.2", "ssse3", "xsave"),
)


def aim_at_a_class_of_processors() -> tuple[str, ...]:
    """Returns the features that a processor then needs."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        os.environ["NUMBA_CPU_NAME"] = "generic"
        return ()
    os.environ["NUMBA_CPU_NAME"] = "x86-64-v3"
    os.environ["NUMBA_CPU_FEATURES"] = ",".join(f"+{feature}" for feature in X86_64_V3)
    return X86_64_V3


def main(work: Path, target: Path) -> None:
    os.environ["VRPSTUDIO_CACHE"] = str(work)
    features = aim_at_a_class_of_processors()

    from vrpsolvers import cache
    from vrpstudio.solving import compiling
    from vrpstudio.solving.settings import cores

    missing = [each for each in compiling.every_variant() if not compiling.is_compiled(each)]
    print(f"Compiling {len(missing)} variants of the solvers", flush=True)
    with ThreadPoolExecutor(cores()) as pool:
        list(pool.map(compiling.compile_in_child, missing))
    cache.bundle(target, features)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
