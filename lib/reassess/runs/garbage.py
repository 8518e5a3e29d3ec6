"""Sparing a process of our own the searches for garbage that find none."""

import atexit
import gc


def collect_rarely() -> None:
    """Make Python search for cycles less often, which saves about a second in each process."""
    gc.set_threshold(100_000)  # the imports make many objects, and collecting them frees none
    atexit.register(gc.freeze)  # or Python would search them all for cycles as it ends
