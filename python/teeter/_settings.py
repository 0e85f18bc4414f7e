"""The robot's settings, by their names."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping
from difflib import get_close_matches

from . import _protocol as wire
from ._checks import within
from ._errors import Refused, TimedOut
from ._session import PATIENCE_S, REPEAT_S
from ._types import Setting
from ._watch import Watch


class Settings(Mapping[str, float]):
    """Reads like a dictionary. A change lasts until the robot's next reset, unless it is saved."""

    def __init__(self, watch: Watch, count: int) -> None:
        self._watch = watch
        self._rows = {
            name: row for name, row in wire.SETTINGS.items() if row.id < count
        }
        self._known: dict[str, float] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, name: str) -> float:
        value = self._watch.call(wire.Get(self._row(name).id)).value
        # The robot's floats have seven digits, and 0.04 is not to read as 0.03999999910593033.
        self._known[name] = float(f"{value:.7g}")
        return self._known[name]

    def __setitem__(self, name: str, value: float | str) -> None:
        """A choice may be given by its name."""
        row = self._row(name)
        if isinstance(value, str):
            if value.lower() not in row.choices:
                raise ValueError(
                    f"{name} cannot be {value!r}. Give {', '.join(row.choices) or 'a number'}."
                )
            value = row.choices[value.lower()]
        self._watch.call(wire.Set(row.id, within(name, value, row.min, row.max)))
        self._known[name] = value

    def save(self) -> None:
        """Writes all the settings to the EEPROM, and returns when they are there."""
        if self._watch.look().flags & wire.TRIAL:
            raise Refused(
                "busy",
                "Other settings are on trial, and saving would keep them too. Try again later.",
            )
        self._watch.call(wire.Save())
        deadline_s = time.monotonic() + PATIENCE_S
        while self._watch.look().flags & wire.STORING:
            if time.monotonic() > deadline_s:
                raise TimedOut(
                    "The settings are still being saved. Run `teeter status`."
                )
            time.sleep(REPEAT_S)

    def _last(self, name: str) -> float:
        """For a loop that has no time to ask again."""
        return self._known[name] if name in self._known else self[name]

    def _row(self, name: str) -> Setting:
        if name in self._rows:
            return self._rows[name]
        if name in wire.SETTINGS:
            raise KeyError(
                f"The firmware is too old to have {name}. Run `teeter flash`."
            )
        guesses = get_close_matches(name, self._rows, 1)
        hint = (
            f"Did you mean {guesses[0]}?"
            if guesses
            else "`teeter settings list` names them."
        )
        raise KeyError(f"No setting is called {name!r}. {hint}")
