"""A script's numbers are checked before they are sent."""

from __future__ import annotations


def within(name: str, value: float, low: float, high: float) -> float:
    if not low <= value <= high:
        raise ValueError(
            f"{name} is {value!r}. Give a number from {low:g} to {high:g}."
        )
    return value
