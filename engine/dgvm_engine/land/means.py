"""Means over a call, of what follows the weather."""

from dgvm_engine.arrays import Record, Records
from dgvm_engine.jit import routine


@routine
def count_time(place: Record, populations: Records, tally: Record, tallies: Records, seconds: float) -> None:
    """Add a segment to the sums of a place's albedo, and of each PFT's leaf area and conductance."""
    tally.albedo_seconds += place.albedo * seconds
    for pft in range(populations.size):
        tallies[pft].leaf_area_seconds += populations[pft].leaf_area * seconds
        tallies[pft].conductance_seconds += populations[pft].conductance * seconds
