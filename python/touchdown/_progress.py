"""A progress bar, for a terminal or a notebook."""

import sys
import time

WIDTH = 30
# In seconds. Shorter work shows none.
DELAY = 1


class ProgressBar:
    def __init__(self, is_wanted: bool | None) -> None:
        is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self._is_wanted = is_watched if is_wanted is None else is_wanted
        self._start, self._length = time.monotonic(), 0

    def show(self, share: float, status: str) -> None:
        seconds = time.monotonic() - self._start
        if self._is_wanted and seconds >= DELAY:
            self._write(f"[{'#' * round(WIDTH * share):<{WIDTH}}] {share:4.0%} {seconds:4.0f} s  {status}")

    def clear(self) -> None:
        if self._length:
            self._write("", end="\r")

    def _write(self, text: str, end: str = "") -> None:
        print(f"\r{text:<{self._length}}", end=end, file=sys.stderr, flush=True)
        self._length = len(text)
