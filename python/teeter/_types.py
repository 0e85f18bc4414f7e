"""What the generated tables are made of."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, TypeVar


class Meaning(NamedTuple):
    """One value of a code, such as a fault."""

    code: int
    text: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.text} {self.remedy}".strip()


class Setting(NamedTuple):
    """One row of the settings table."""

    id: int
    unit: str
    min: float
    max: float
    choices: dict[str, int]
    help: str


@dataclass(frozen=True)
class Message:
    KIND: ClassVar[int]
    # Its payload, for `struct`.
    FORMAT: ClassVar[str]
    # The fields that hold a code by its name, each with that code's table.
    CODED: ClassVar[dict[str, str]]


Reply = TypeVar("Reply", bound=Message)


@dataclass(frozen=True)
class Request(Message, Generic[Reply]):
    REPLY: ClassVar[type[Message]]
