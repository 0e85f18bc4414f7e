"""Closes every open robot when the script ends, with or without a `with`."""

from __future__ import annotations

import atexit
import signal
import sys
import threading
from collections.abc import Callable
from typing import NoReturn

# By default these end Python without unwinding it. After a kill that cannot be caught, the robot's
# own `silence_timeout_s` stops it.
SIGNALS = [
    one for one in signal.Signals if one.name in ("SIGTERM", "SIGHUP", "SIGBREAK")
]


def at_any_end(close: Callable[[], None]) -> None:
    atexit.register(close)
    if threading.current_thread() is threading.main_thread():
        for number in SIGNALS:
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, _exit)


def forget(close: Callable[[], None]) -> None:
    atexit.unregister(close)


def _exit(number: int, _: object) -> NoReturn:
    sys.exit(128 + number)
