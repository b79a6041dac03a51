"""`python -m vrpstudio` is the `vrpstudio` command."""

from vrpstudio.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
