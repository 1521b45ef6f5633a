"""The classes of land use, and the flows of area between them."""

from enum import IntEnum


class Use(IntEnum):
    """The classes of land use. Crop and pasture are one patch each."""

    natural = 0
    secondary = 1
    plantation = 2
    crop = 3
    pasture = 4


USES = len(Use)
FLOWS: dict[str, tuple[Use, Use]] = {
    f"{source.name}_harvest" if source == target else f"{source.name}_to_{target.name}": (source, target)
    for source in Use
    for target in Use
    if target != Use.natural and (source != target or source < Use.crop)
} | {"natural_to_rangeland": (Use.natural, Use.secondary)}
"""The source and target of each flow of area, by the name of its input.

Nothing returns to natural. A wood harvest leaves land in its class, but natural land becomes secondary.
Rangeland is secondary land that keeps the plants that it had.
"""
RANGELAND = "natural_to_rangeland"
YOUNG_HARVEST = "young_secondary_harvest"
"""A harvest of secondary land that is not mature, for a scheme that knows the ages of its stands."""
HOST_AREAS = ("crop_area", "pasture_area", "unplantable_area")
"""The inputs by which a host gives the shares of its land, in place of flows."""
UNPLANTABLE = ("urban", "lake", "ice")
"""The kinds of land on which nothing can grow."""
REMOVALS = ("clearing", "wood_harvest", "crop_harvest", "grazing")
"""The outputs for the carbon that land use takes off the site."""
FARMLAND = (Use.crop, Use.pasture)
FARMED_COVER = ("crop_cover", "pasture_cover")
"""The outputs that say how much of each PFT's canopy is on each kind of `FARMLAND`."""
