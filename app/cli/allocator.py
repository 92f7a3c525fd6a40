"""Having the C library give memory back, which by default it keeps for each thread that once needed it."""

import ctypes
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # From malloc.h.
_MEBIBYTE = 1 << 20


def keep_little() -> None:
    """Call it before any thread starts. Only glibc has these settings."""
    if sys.platform != "linux" or not (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        return
    mallopt(_ARENA_MAX, 1)  # Python's threads take turns anyway.
    # Left alone, this rises with the largest block that was freed, and the 19 MiB of a password hash then stay.
    mallopt(_MMAP_THRESHOLD, _MEBIBYTE)
    mallopt(_TRIM_THRESHOLD, 2 * _MEBIBYTE)
