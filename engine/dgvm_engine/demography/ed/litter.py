"""Where the carbon and nitrogen of dead and planted plants go. Amounts are per m² of the patch."""

from dgvm_engine.demography.ed.state import Fate, Setup, Stand
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel, routine


@kernel
def nitrogen_in(setup: Setup, pft_index: int, soft: float, wood: float) -> float:
    """The nitrogen in so much carbon of living tissue or seed (`soft`) and of structure (`wood`)."""
    return soft / setup.pfts[pft_index].active_cn + wood / setup.decay[0].wood_cn


@kernel
def add_litter(setup: Setup, patch: Record, pft_index: int, soft: float, wood: float) -> None:
    """Add dead living tissue (`soft`) and `wood` to a patch's two kinds of litter, or to its dead wood.

    The nitrogen that structural litter cannot hold goes with the metabolic litter.
    """
    decay = setup.decay[0]
    structural = wood + soft * (1.0 - decay.fast_share)
    patch.fast += soft * decay.fast_share
    logs = wood * setup.pfts[pft_index].makes_logs
    patch.structural += structural - logs
    patch.dead_wood += logs
    patch.fast_nitrogen += nitrogen_in(setup, pft_index, soft, wood) - structural / decay.wood_cn


@kernel
def shed(setup: Setup, stand: Stand, patch: Record, cohort: Record, carbon: float) -> None:
    """Turn some of each plant's living carbon into local litter."""
    cohort.active -= carbon
    add_litter(setup, patch, cohort.pft, cohort.density * carbon, 0.0)
    stand.tallies[cohort.pft].local_litter += patch.area * cohort.density * carbon


@kernel
def add_demographic_litter(
    setup: Setup, stand: Stand, patch: Record, pft_index: int, soft: float, wood: float
) -> None:
    """Add dead plants or lost seed to a patch's litter, and book them as demographic litter."""
    add_litter(setup, patch, pft_index, soft, wood)
    stand.tallies[pft_index].demographic_litter += patch.area * (soft + wood)
    stand.tallies[pft_index].woody_litter += patch.area * wood * setup.pfts[pft_index].is_tree


@kernel
def kill(setup: Setup, stand: Stand, patch: Record, cohort: Record, share: float) -> None:
    """Let a share of a cohort die where it stands. It must have no gain to spend."""
    dead = cohort.density * share
    cohort.density -= dead
    soft, wood = dead * (cohort.active + cohort.seed), dead * cohort.structural
    add_demographic_litter(setup, stand, patch, cohort.pft, soft, wood)


@routine
def remove(
    setup: Setup,
    stand: Stand,
    patch: Record,
    pft_index: int,
    soft: float,
    wood: float,
    left: float,
    use: int,
    fate: int,
) -> None:
    """Take dead plants off the site, on the account of a land use, but for the share that is `left`."""
    add_demographic_litter(setup, stand, patch, pft_index, soft * left, wood * left)
    gone = patch.area * (1.0 - left)
    stand.tallies[pft_index].removal += gone * (soft + wood)
    stand.use_tallies[use].removed[fate] += gone * (soft + wood)
    if setup.pfts[pft_index].is_tree and Fate.clearing.value <= fate <= Fate.wood_harvest.value:
        stand.tally.timber += gone * wood
    stand.tally.nitrogen_loss += gone * nitrogen_in(setup, pft_index, soft, wood)


@kernel
def book_seed_input(
    setup: Setup, stand: Stand, patch: Record, pft_index: int, soft: float, wood: float
) -> None:
    """Book plants that come from outside. To the vegetation they are negative demographic litter."""
    stand.tallies[pft_index].demographic_litter -= patch.area * (soft + wood)
    stand.use_tallies[patch.use].seed_input += patch.area * (soft + wood)
    stand.tally.nitrogen_input += patch.area * nitrogen_in(setup, pft_index, soft, wood)
