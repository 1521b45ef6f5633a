"""The section `management`: cuts and salvage, once or on a rotation."""

from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from bmi_dgvm.config.landscape import Region
from bmi_dgvm.config.section import Section
from bmi_dgvm.config.values import Period, Several, Share
from bmi_dgvm.core.dates import DAY, Duration
from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.core.units import quantity


def _a_diameter(text: str) -> str:
    if not 0 <= quantity(text, "cm", 1.0) <= 2000:
        raise InputError(f"{text} is no diameter of a tree. Check its units")
    return text


Diameter = Annotated[str, AfterValidator(_a_diameter)]
"""With its units, such as "30 cm"."""


def _from_and_to(limits: dict[str, str]) -> dict[str, str]:
    for key in limits.keys() - {"from", "to"}:
        raise unknown("key", key, ("from", "to"))
    if "to" in limits and quantity(limits["to"], "m", 1.0) <= quantity(limits.get("from", 0), "m", 1.0):
        raise InputError("to must be a larger diameter than from")
    return limits


def _a_month_or_more(period: str) -> str:
    if 0 < Duration.parse(period).seconds < 31 * DAY:
        raise InputError("cuts are made as a month ends, so they are at least 1 month apart")
    return period


class Treatment(Section):
    """A cut, the salvage of dead wood, or both."""

    date: str
    every: Annotated[Period, AfterValidator(_a_month_or_more)] | None = None
    until: str | None = None
    pfts: Several[str] | None = None
    diameter: Annotated[dict[str, Diameter], AfterValidator(_from_and_to)] | None = None
    region: Region | None = None
    share: Share | None = None
    removed: Share | None = None
    salvage: Share | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.share is None and self.salvage is None:
            raise InputError("give share, of the stems to fell, or salvage, of the dead wood to take")
        if self.share is not None and self.removed is None:
            raise InputError(
                "give removed, the share of the felled wood that leaves the site; 0 if none does"
            )
        if self.share is None and (self.removed is not None or self.diameter or self.pfts):
            raise InputError("removed, diameter and pfts go with share. Dead wood has no sizes or PFTs")
        if self.until and not self.every:
            raise InputError("until ends a rotation, and so goes with every")
        return self
