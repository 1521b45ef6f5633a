"""RED's demography on land that is divided among uses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dgvm_engine.core.parameters import parameter
from dgvm_engine.demography.red.land_use import transitions
from dgvm_engine.demography.red.land_use.transitions import ROUNDING, UNPLANTABLE, WILD, Fates, Transitions
from dgvm_engine.demography.red.parameters import Pft
from dgvm_engine.demography.red.state import Counts, Uses
from dgvm_engine.demography.red.vegetation import Red
from dgvm_engine.disturbance.land_use import FARMED_COVER, FARMLAND, FLOWS, HOST_AREAS, REMOVALS, USES, Use
from dgvm_engine.disturbance.management import Cut, Felling
from dgvm_engine.disturbance.parameters import WoodProducts
from dgvm_engine.disturbance.products import PRODUCT_FLUXES, ProductPools
from dgvm_engine.numerics.arrays import Floats, Ints, ratio, row_sum
from dgvm_engine.scheme import Field, Outputs, Series, check_shapes, values_in

LAND_USE_FLUXES = ("harvest", "capped_area", *REMOVALS, *PRODUCT_FLUXES)
_ED = "as in ED"


@dataclass(frozen=True)
class Management:
    """The parameters of land use. Of the plants that it kills, what is not left as litter leaves the site."""

    clearing_litter: float = parameter("1", 0, 1, "Share of cleared plants left as litter", _ED)
    wood_litter: float = parameter("1", 0, 1, "Share of a wood harvest left as litter", _ED)
    crop_litter: float = parameter("1", 0, 1, "Share of a crop's demographic litter left on the field", _ED)
    grazed_share: float = parameter("1", 0, 1, "Share of a pasture's demographic litter that is grazed", _ED)
    harvest_mass: float = parameter("kg", 0, 1e5, "Least carbon in a tree that is harvested", "a 10 cm stem")
    plantation_rotation: float = parameter(
        "yr", 1, 1e3, "Longest mean time between harvests of a plantation", _ED
    )
    sown_cover: float = parameter("1", 0, 1, "Cover of the seedlings on fields and on abandoned land", "ours")


class History(NamedTuple):
    """How a run's changes of land use are given."""

    follows_host: bool
    """Whether it takes `HOST_AREAS` as well as flows."""
    is_of_plantable: bool
    """Whether flows are shares of the land that can be planted, as LUH2's are, and not of all the land."""


class YearOfUse(NamedTuple):
    """The carbon that a year's changes of land use move, as (pft, cell) [kg m-2]."""

    litter: Floats
    removal: Floats
    sown: Floats


class RedMosaic(Red):
    """A stand for each land use. As a `Red` it is their sum, to which a driver adds the assimilate.

    Fields have only grass, and only what is sown there. The other uses share any map of mortality.
    """

    uses: Uses

    def __init__(
        self,
        pfts: Sequence[Pft],
        management: Management,
        products: WoodProducts,
        crops: Floats,
        history: History,
        year_seconds: float,
        threads: int = 1,
    ) -> None:
        """`crops` (pft, cell) are the shares of the grasses in what is sown on fields."""
        cells = crops.shape[1]
        grasses = [k for k, pft in enumerate(pfts) if pft.group == "grass"]
        self.rows = [np.array(grasses if use in FARMLAND else range(len(pfts))) for use in Use]
        sown = [replace(pfts[k], minimum_cover=0.0) for k in grasses]
        own_pfts = [sown if use in FARMLAND else pfts for use in Use]
        self.stands_by_use = [Red(own, cells, year_seconds, threads) for own in own_pfts]
        super().__init__(pfts, cells, year_seconds, threads)
        self.crops, self._management = crops[grasses], management
        self._products = ProductPools(products, cells)
        self._follows_host, self._is_of_plantable = history
        self.input_names = (*FLOWS, *(HOST_AREAS if self._follows_host else ()))
        self._asked, self._wanted = np.zeros((len(FLOWS), cells)), np.full((len(HOST_AREAS), cells), np.nan)
        self._removed, self._capped = np.zeros((2, USES, cells)), np.zeros(cells)
        taken = {Use.crop: 1.0 - management.crop_litter, Use.pasture: management.grazed_share}
        self.uses = Uses(
            tuple(own.stands for own in self.stands_by_use),
            np.array([np.resize(rows, len(pfts)) for rows in self.rows]),
            np.array([taken.get(use, 0.0) for use in Use]),
            np.zeros((len(pfts), cells)),
            np.zeros((USES, cells)),
        )
        self._is_tree = np.array([[pft.group == "tree"] for pft in pfts])
        self._is_woody = np.array([[pft.group != "grass"] for pft in pfts])
        self.divide(np.eye(USES)[:, :1] * np.ones(cells), None)

    @property
    def areas(self) -> Floats:
        """The share of the land in each use (use, cell)."""
        return np.array([own.state.room for own in self.uses.stands])

    def divide(self, areas: Floats, unplantable: Floats | None) -> None:
        """All wild land takes the present plants at their density, and fields are sown."""
        density = ratio(self.stands.state.stems, self.stands.state.room)
        super().divide(areas, unplantable)
        for use, own in zip(Use, self.stands_by_use, strict=True):
            own.stands.state.room[:] = areas[use]
            own.set_stems(density * areas[use] if use in WILD else np.zeros(1))
        self._sow_fields(np.zeros_like(self.uses.removal))

    def plant_fields(self, stems: Sequence[Floats]) -> None:
        """Give crops, and then pasture, their `stems` (pft, size, cell) for each m² of their own."""
        for use, of_use in zip(FARMLAND, stems, strict=True):
            own = self.stands_by_use[use]
            own.set_stems(of_use[self.rows[use], : own.sizes] * own.stands.state.room)
        self._sow_fields(np.zeros_like(self.uses.removal))

    def set_unplantable(self, shares: Floats | None) -> None:
        super().set_unplantable(np.zeros(1) if shares is None else shares)

    def set_mortality(self, mortality: Floats | None) -> None:
        super().set_mortality(mortality)
        for use in WILD:
            self.stands_by_use[use].set_mortality(mortality)

    def set_crown_scale(self, scale: Floats | None) -> None:
        """A host's fields are closed, which with no gap is steady only if their grass has no mortality."""
        super().set_crown_scale(scale)
        for use, own, rows in zip(Use, self.stands_by_use, self.rows, strict=True):
            own.set_crown_scale(None if scale is None else scale[rows])
            if use in FARMLAND:
                own.set_mortality(None if scale is None else np.zeros(1))
        self._follow_stands()

    def _follow_stands(self) -> None:
        self.uses = self.uses._replace(stands=tuple(own.stands for own in self.stands_by_use))

    def cut(self, cut: Cut, owed: Floats) -> Felling:
        """Every use that has trees is cut alike."""
        by_use, parts = np.zeros_like(self.uses.taken), []
        for use in WILD:
            parts.append(self.stands_by_use[use].cut(cut, owed)[:3])
            by_use[use] = row_sum(parts[-1][2])
        carbon, wood, removed = row_sum(np.array(parts))
        return Felling(carbon, wood, removed, by_use)

    def gather(self, inputs: Mapping[str, Series], segment: int, seconds: float) -> None:
        """Add a segment's flows to those of the year, and note the shares that the host gives in it."""
        for asked, key in zip(self._asked, FLOWS, strict=True):
            if len(inputs[key].values):
                asked += values_in(inputs[key], segment)[0] * seconds
        for wanted, key in zip(self._wanted, HOST_AREAS if self._follows_host else (), strict=False):
            wanted[:] = values_in(inputs[key], segment)[0]

    def clear_tallies(self) -> None:
        """Start the amounts of every flux of land use from zero."""
        self._removed[:] = self._capped[:] = self.uses.removal[:] = self.uses.taken[:] = 0.0
        self._products.clear_tallies()

    def end_year(self) -> YearOfUse:
        """Take the year's flows and then the host's shares, sow the fields, and make wood into products."""
        year = YearOfUse(*np.zeros((3, *self.uses.removal.shape)))
        land = self.stands.state.room if self._is_of_plantable else 1.0
        asked = {key: flow * land for key, flow in zip(FLOWS, self._asked, strict=True) if flow.any()}
        seedlings = self._wild_seedlings()
        if asked or self.stands_by_use[Use.plantation].stands.state.room.any():
            rotation = self._management.plantation_rotation
            self._change(transitions.asked_for(asked, self._classes(), rotation), seedlings, year)
        if self._follows_host:
            self._change(transitions.towards(self._wanted, self._classes()), seedlings, year)
        self._asked[:] = 0.0
        self._sow_fields(year.sown)
        wood_shares = np.array([[pft.wood_share] for pft in self.pfts])
        self._products.end_year(row_sum(year.removal * self._is_tree * wood_shares))
        return year

    def _classes(self) -> Floats:
        return np.vstack([self.areas, row_sum(self.unplantable)])

    def _change(self, change: Transitions, seedlings: Floats, year: YearOfUse) -> None:
        """Move the land and its plants. Only secondary land receives plants, so its own leave first."""
        areas, leaving = self._classes(), row_sum(change.moved.swapaxes(0, 1))
        staying = np.where(areas - leaving > 1e-14 * areas, areas - leaving, 0.0)
        for use in sorted(Use, key=Use.secondary.__ne__):
            if leaving[use].any() or change.logged[use].any():
                parts = np.array([staying[use], change.moved[use, Use.secondary], change.logged[use]])
                kept, abandoned, logged = ratio(parts, areas[use])
                logging = (0 * logged, logged) if use == Use.natural else (logged, 0 * logged)
                cleared = ratio(leaving[use], areas[use]) - abandoned
                self._fell(use, Fates(kept, cleared, abandoned, *logging), year)
        areas = staying + row_sum(change.moved)
        for own, area in zip(self.uses.stands, areas, strict=False):
            own.state.room[:] = area
        self._resize_unplantable(areas[UNPLANTABLE])
        self._capped += change.capped
        abandoned = row_sum(change.moved[Use.crop :, Use.secondary])
        self._sow(Use.secondary, seedlings * abandoned, year.sown)
        if (planted := row_sum(change.moved[:, Use.plantation])).any():
            trees = (seedlings + ROUNDING) * self._is_tree
            cover = self._management.sown_cover * ratio(trees, row_sum(trees)) * planted
            self._sow(Use.plantation, cover, year.sown)

    def _fell(self, use: Use, fates: Fates, year: YearOfUse) -> None:
        """Clear, log and move one use's plants. The felled take their share of any deficit with them."""
        management, deficit = self._management, self.stands.state.assimilate
        felled, standing = np.zeros((2, *deficit.shape)), np.zeros_like(deficit)
        for own, rows in zip(self.uses.stands, self.rows, strict=True) if deficit.any() else ():
            transitions.weigh_plants(own, rows, standing)
        secondary = self.uses.stands[Use.secondary]
        stand, rows = self.uses.stands[use], self.rows[use]
        transitions.move_plants(stand, secondary, rows, fates, management.harvest_mass, felled)
        if deficit.any():
            written_off = felled * ratio(deficit, standing)
            felled += written_off
            deficit -= written_off[0] + written_off[1]
        for carbon, left, removed in zip(
            felled, (management.clearing_litter, management.wood_litter), self._removed, strict=True
        ):
            year.litter[:] += left * carbon
            year.removal[:] += (1.0 - left) * carbon
            removed[use] += (1.0 - left) * row_sum(carbon)

    def _resize_unplantable(self, area: Floats) -> None:
        """Its kinds keep their proportions. Where there was none, the new is urban."""
        before = row_sum(self.unplantable)
        if (is_changed := area != before).any():
            urban = np.eye(len(self.unplantable))[:, :1]
            kinds = np.where(before > 0.0, ratio(self.unplantable, before), urban)
            self.set_unplantable(np.where(is_changed, kinds * area, self.unplantable))

    def wild_land(self) -> tuple[Floats, Floats]:
        """The share of the land that is not farmed, and each PFT's canopy (pft, cell) over that."""
        wild = [self.uses.stands[use] for use in WILD]
        area = row_sum(np.array([own.state.room for own in wild]))
        return area, ratio(row_sum(np.array([own.census.canopy_fraction[:-1] for own in wild])), area)

    def _wild_seedlings(self) -> Floats:
        """The cover (pft, cell) of woody seedlings on abandoned land: `sown_cover` times that on wild land.

        In a cell that has no wild land left, all trees have an equal share of it.
        """
        area, cover = self.wild_land()
        equal = self._is_tree / max(self._is_tree.sum(), 1)
        return self._management.sown_cover * np.where(area > 0.0, cover * self._is_woody, equal)

    def _sow_fields(self, sown: Floats) -> None:
        """Make the cover of each field up to `sown_cover`."""
        for use in FARMLAND:
            traits, state = self.uses.stands[use][:2]
            areas = traits.plant["crown_area"][..., None] * self.stands_by_use[use].crown_scale[:, None]
            crowns = (state.stems * areas).reshape(-1, state.room.size)
            lacking = np.maximum(self._management.sown_cover * state.room - row_sum(crowns), 0.0)
            self._sow(use, self.crops * lacking, sown)

    def _sow(self, use: Use, cover: Floats, sown: Floats) -> None:
        """Add seedlings of so much `cover` (pft of the use, cell), and add their carbon to `sown`."""
        traits, state = self.uses.stands[use][:2]
        seedlings = cover * traits.pft["seedlings_per_cover"][:, None] / self.stands_by_use[use].crown_scale
        state.stems[:, 0] += seedlings
        if state.counts:
            state.counts.recruits[:] += seedlings
        sown[self.rows[use]] += seedlings * traits.pft["seedling_mass"][:, None]

    def report(self, scale: float) -> Outputs:
        """The outputs of land use, with the amounts of its fluxes multiplied by `scale`."""
        carbon, taken = np.zeros_like(self.uses.taken), self.uses.taken * scale
        for use, own in enumerate(self.uses.stands):
            if own.state.room.any():
                transitions.weigh_plants(own, np.full(len(self.pfts), use), carbon)
        of_fields = [taken * (np.arange(USES) == use)[:, None] for use in FARMLAND]
        fluxes = dict(zip(REMOVALS, (*self._removed * scale, *of_fields), strict=True))
        fluxes["harvest"] = fluxes["clearing"] + fluxes["wood_harvest"] + taken
        canopy = np.array([own.census.canopy_fraction[-1] for own in self.uses.stands])
        by_use = fluxes | {"area": self.areas, "carbon": carbon, "canopy_fraction": canopy}
        parts = fluxes | {"area": self._classes(), "unplantable": self.unplantable}
        total = {key: row_sum(rows) for key, rows in parts.items()} | {"capped_area": self._capped * scale}
        farmed = dict(zip(FARMED_COVER, np.zeros((2, *self.uses.removal.shape)), strict=True))
        for use, cover in zip(FARMLAND, farmed.values(), strict=True):
            cover[self.rows[use]] = self.uses.stands[use].census.canopy_fraction[:-1]
        return self._products.joined_to(Outputs(total, farmed, {}, by_land_use=by_use), scale)

    def start_over(self) -> None:
        self._asked[:] = 0.0

    def _state_of_uses(self) -> dict[str, Field]:
        area = Field(("land_use", "cell"), self.areas, "1", "Share of the land in each use")
        asked = Field(("flow", "cell"), self._asked, "1", "Area asked to change since the last yearly step")
        fields = {"use_area": area, "asked": asked}
        for use, own in zip(Use, self.uses.stands, strict=True):
            axes = ("pft", "size", "cell") if use in WILD else ("grass", "grass_size", "cell")
            fields[f"{use.name}_stems"] = Field(axes, own.state.stems, "m-2", f"Plants on {use.name} land")
        return fields

    def get_state(self) -> dict[str, Field]:
        return super().get_state() | self._state_of_uses() | self._products.state()

    def set_state(self, state: Mapping[str, Floats]) -> None:
        """A state that has no land use gives its plants to the wild land, and leaves the areas alone."""
        areas, unplantable = self.areas, self.unplantable.copy()
        if "use_area" in state:
            check_shapes(self._state_of_uses() | self._products.state(), state)
            if any((state[name] < 0).any() for name in self._state_of_uses()):
                raise ValueError("its land use has negative values")
        super().set_state(state)
        self._products.set_state(state)
        self._asked[:] = state.get("asked", 0.0)
        if "use_area" not in state:
            self.divide(areas, unplantable)
            return
        for use, own in zip(Use, self.uses.stands, strict=True):
            own.state.room[:], own.state.stems[:] = state["use_area"][use], state[f"{use.name}_stems"]

    def start_counting(self) -> list[tuple[Ints, Counts]]:
        counts = [own.start_counting()[0][1] for own in self.stands_by_use]
        self._follow_stands()
        return list(zip(self.rows, counts, strict=True))
