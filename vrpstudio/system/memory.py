"""Freed memory, handed back to the system."""

import ctypes
import sys


def trim_heap() -> None:
    """Unasked, glibc keeps much of what each thread has freed."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))
