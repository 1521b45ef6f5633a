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
}
"""The source and target of each flow of area, by the name of its input.

Nothing returns to natural. A wood harvest leaves land in its class, but natural land becomes secondary.
"""
