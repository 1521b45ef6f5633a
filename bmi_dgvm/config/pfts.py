"""The PFTs of a run, and how the config refers to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from bmi_dgvm.config.schema import PftChoice
from bmi_dgvm.core.errors import InputError, unknown
from dgvm_engine.numerics.arrays import Floats

T = TypeVar("T")


@dataclass(frozen=True)
class PftSet:
    """For each PFT its name, the built-in PFT that it is like, and its group."""

    names: tuple[str, ...]
    likes: tuple[str, ...]
    groups: tuple[str, ...]

    @classmethod
    def choose(cls, choices: Sequence[PftChoice] | None, built_in: Mapping[str, str]) -> "PftSet":
        """The user's PFTs, or all of a scheme's. `built_in` gives the group of each of those."""
        names = tuple(choice.name for choice in choices) if choices else tuple(built_in)
        likes = tuple(choice.like or choice.name for choice in choices) if choices else names
        for name, like in zip(names, likes, strict=True):
            if like not in built_in:
                hint = f" (A new PFT is written {{name: {name}, like: {next(iter(built_in))}}}.)"
                raise InputError(f"{unknown('PFT', like, built_in)}{hint if name == like else ''}")
            if names.count(name) > 1:
                raise InputError(f"{name!r} is listed twice")
            if (
                name in ("all", "bare", *built_in.values())
                or name.startswith("by-")
                or name.endswith("-land")
            ):
                raise InputError(f"{name!r} has another meaning, and cannot name a PFT")
        return cls(names, likes, tuple(built_in[like] for like in likes))

    def __len__(self) -> int:
        return len(self.names)

    def index(self, name: str) -> int:
        """The place of a PFT on the PFT axis."""
        if name not in self.names:
            raise unknown("PFT", name, self.names)
        return self.names.index(name)

    def by_cell(self, values: Mapping[str, float], cells: int) -> Floats:
        """Values by the name of a PFT as an array (pft, cell), with 0 for those that are not named."""
        array = np.zeros((len(self), cells))
        for name, value in values.items():
            array[self.index(name)] = value
        return array

    def in_group(self, word: str) -> list[str]:
        """The names of the PFTs that a group or "all" stands for; none for any other word."""
        return [name for name, group in zip(self.names, self.groups, strict=True) if word in ("all", group)]

    def select(self, word: str) -> list[int]:
        """The PFTs that a name, a group or "all" stands for."""
        members = (word, *self.in_group(word))
        chosen = [k for k, name in enumerate(self.names) if name in members]
        if not chosen:
            raise unknown("PFT", word, dict.fromkeys((*self.names, *self.groups, "all")))
        return chosen

    def broadest_first(self, values: Mapping[str, T]) -> list[tuple[int, T]]:
        """(PFT, value) in the order to apply them: "all", then groups, then single PFTs."""
        words = sorted(values, key=lambda word: (word != "all", word in self.names))
        return [(k, values[word]) for word in words for k in self.select(word)]


Bands = Sequence[tuple[str, float]]
"""Built-in PFTs from the equator polewards, each with the latitude up to which it stands for a tile.

Several that stand for it together are written with spaces between them."""
