"""The forcing files of a run: their cells and dates, and a stream for each input that they give."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.matching import match
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import Conversion, disagree, input_conversion, overruled
from bmi_dgvm.core.variables import VARIABLES, Variable
from bmi_dgvm.inputs.source import RunLayout
from bmi_dgvm.inputs.timeline import Timeline
from bmi_dgvm.readers.gridded.archive import Archive, FileVariable
from bmi_dgvm.readers.gridded.stream import FileSource, Term
from bmi_dgvm.readers.gridded.tiles import BARE, Link, describe_links, link_tiles, name_tiles
from bmi_dgvm.readers.model_output import Recipe, VariableChoice, meaning
from dgvm_engine.numerics.arrays import Floats, Ints, first_true
from dgvm_engine.scheme import Basis

FAINTEST_NPP = 1e-13
"""NPP [kg m-2 s-1] that never passes this, 3 mg m-2 yr-1, was most likely per second and labelled per year.
"""


class ForcingFiles:
    """What `forcing.path` holds."""

    def __init__(
        self,
        config: Forcing,
        archive: Archive,
        choice: VariableChoice,
        notes: Notes,
        leaders: Sequence[FileVariable] = (),
    ) -> None:
        """The cells and dates are those of the `leaders`: by default NPP, or else the first input."""
        self._config, self._notes, self.archive = config, notes, archive
        self._recipes, self.basis = choice
        for name in config.units:
            with concerning("forcing.units"):
                self.archive[name]
        self._leaders = leaders or self._fields(
            self._recipes.get("npp") or next(iter(self._recipes.values()))
        )
        self.leader = self._leaders[0]
        """The variable that gives the run its default cells and dates."""
        notes.say("forcing", str(self.archive))

    @cached_property
    def land(self) -> Grid:
        """The cells that a run can use."""
        return self.reach

    @cached_property
    def reach(self) -> Grid:
        """The files' grid, masked where the first record has no value."""
        has_data = np.zeros(self.leader.grid.faces, bool)
        for field in self._leaders:
            if not field.grid.same_cells(self.leader.grid.positions):
                raise InputError(f"{field} is on another grid than {self.leader.name}")
            has_data |= np.isfinite(field.read(0, 1)[0]).any(axis=0)
        if not has_data.any():
            raise InputError(f"{self.leader} holds only missing values in its first record")
        return self.leader.grid.masked(has_data)

    def streams(self, run: RunLayout) -> dict[str, FileSource]:
        """A stream for each input, with its first chunk read."""
        return {key: self._stream(VARIABLES[key], recipe, run) for key, recipe in self._recipes.items()}

    def _fields(self, recipe: Recipe) -> list[FileVariable]:
        return [self.archive[name] for names in recipe.values() for name in names]

    def _stream(self, variable: Variable, recipe: Recipe, run: RunLayout) -> FileSource:
        first, *others = self._fields(recipe)
        for field in others:
            if not field.records.has_edges_of(first.records):
                raise InputError(f"{field} has other time records than {first.name}, which it goes with")
        with concerning(first):
            remedy = (
                "Fill it out with zeros, since a cycle would repeat it"
                if variable.key == "disturbance"
                else ""
            )
            timeline = Timeline(first.records, run.clock, self._config.cycle, self._notes, remedy)
        terms = [
            self._term(variable, self.archive[name], word, list(recipe), run)
            for word, names in recipe.items()
            for name in names
        ]
        stream = FileSource(
            variable, len(run.pfts) if variable.level == "by_pft" else 1, terms, timeline, run.grid
        )
        values, _ = stream.series(stream.window(0.0, 1.0, 1), np.zeros(1))
        if variable.key == "npp" and run.grid.domain is run.grid:  # one block may well have none
            if not values.any():
                self._notes.warn(
                    "npp", f"the tiles that are used have none in the first {len(values):,} records"
                )
            elif max(values.max(), -values.min()) < FAINTEST_NPP:
                self._notes.warn(
                    "npp", f"it is all but zero. Are its units really {first.units!r}? (forcing.units)"
                )
            stated = {k for k, _ in run.pfts.broadest_first(self._config.constant.get("npp", {}))}
            if unfed := [
                name for k, name in enumerate(run.pfts.names) if k not in {*stream.fed_rows, *stated}
            ]:
                self._notes.warn("npp", f"the files give none to {', '.join(unfed)}")
        return stream

    def _term(
        self, variable: Variable, field: FileVariable, word: str, words: list[str], run: RunLayout
    ) -> Term:
        is_extensive = variable.is_flux and self.basis == Basis.CELL
        links = self._links(variable, field, word, words, run, is_extensive)
        averaged = len({link.pft for link in links}) < len(links) and not is_extensive
        cover = self.archive["frac"] if averaged and "frac" in self.archive else None
        if cover and not (cover.tiles >= field.tiles and cover.records.has_edges_of(field.records)):
            cover = None
        if averaged and cover:
            self._notes.say("tiles", "those that feed one PFT are averaged by their frac")
        elif averaged:
            self._notes.warn(
                "tiles", "those that feed one PFT count alike in its mean, as the files have no frac"
            )
        # CMIP has no nppTree where there is no tree.
        missing_is_zero = self._config.missing == "zero" or field.name in ("nppTree", "nppShrub", "nppGrass")
        if missing_is_zero:
            self._notes.say(variable.key, f"missing values of {field.name} on land count as zero")
        scale, seconds = self._conversion(variable, field, run)
        weights = (cover, self.faces(cover, run.grid)) if cover else None
        return Term(
            field, self.faces(field, run.grid), scale, links, missing_is_zero, averaged, weights, seconds
        )

    def _conversion(
        self, variable: Variable, field: FileVariable, run: RunLayout
    ) -> tuple[Conversion, Floats | None]:
        units = self._config.units.get(field.name, self._config.units.get(field.own_name, field.units))
        self._notes.say(variable.key, f"{field.name} [{units}]{meaning(field.name)}")
        if disagree(field.units, units, variable):
            self._notes.warn(
                variable.key,
                overruled(field.name, field.units, units),
            )
        year = (field.records.calendar or run.clock.calendar).year_seconds
        try:
            scale, is_amount = input_conversion(units, variable, year)
            return scale, field.records.seconds(year) if is_amount else None
        except InputError as error:
            raise InputError(f"{field}: {error}. State them as forcing.units.{field.own_name}") from None

    def _links(
        self,
        variable: Variable,
        field: FileVariable,
        word: str,
        words: list[str],
        run: RunLayout,
        is_extensive: bool,
    ) -> list[Link]:
        if variable.level != "by_pft" or word != "all":
            if field.tiles > 1 or (variable.level != "by_pft" and word != "all"):
                raise InputError(
                    f"{field} has tiles, or is given by PFT, where one value for each cell is needed"
                )
            if variable.level != "by_pft":
                return [Link(0, 0)]
        elif not field.tiles:
            if len(words) > 1:
                raise InputError(f"forcing.variables.{variable.key}: give 'all' alone, or PFTs and groups")
            return [Link(0, k) for k in range(len(run.pfts))]

        if word == "all":
            with_bare = not variable.is_flux
            labels = name_tiles(field, self._config.pft_order, "forcing.pft_order", with_bare)
        else:
            labels = [word]
        # A cover map says which PFTs grow where. Without one, a tile for several kinds goes by latitude.
        is_broad = any(len(run.stand_ins.get(label, ())) > 1 for label in labels)
        copied = not is_extensive and (run.has_cover_map or not is_broad)
        with concerning("forcing.pft_order" if word == "all" else f"forcing.variables.{variable.key}"):
            links = link_tiles(
                labels, run.pfts, run.stand_ins, run.grid.positions[:, 0], copied, is_extensive
            )
        links = [link for link in links if run.pfts.names[link.pft] not in set(words) - {word}]
        if not links and word == "all":
            raise InputError(
                f"{field}: none of its tiles is a PFT of this run. See forcing.pft_order and pfts"
            )
        self._notes.say("tiles", describe_links(labels, links, run.pfts) or f"{word} is not in the run")
        unused = [label for tile, label in enumerate(labels) if all(link.tile != tile for link in links)]
        if unused := [label for label in unused if label not in BARE]:
            self._notes.say("tiles", f"the fluxes of {', '.join(unused)} are not used")
        return links

    def faces(self, field: FileVariable, grid: Grid) -> Ints:
        """The face of a field for each cell of a run."""
        if field.grid.map_axes:  # spare the search where the run is on the file's own grid
            ascending, faces = field.grid.ascending()
            if ascending.faces == grid.faces and ascending.masked(grid.is_land).same_cells(grid.positions):
                return faces[grid.land]
        is_alike = field.grid.same_cells(self.leader.grid.positions)
        source = self.land if is_alike else field.grid
        if not (found := match(grid, source)).found.all():
            found = match(grid, source.as_cells())  # coarse land points reach farther
        if not found.found.all() and is_alike and match(grid, self.reach).found.all():
            found = match(grid, source, within=1.5 * np.hypot(*source.spacing))  # a whole neighbour
        if (cell := first_true(~found.found)) is not None:
            nearest = match(grid.part(np.array([cell])), source, within=360).faces[0, 0]
            remedy = "Leave out grid to use the file's cells"
            raise InputError(
                f"{field} has no land at {grid.place(cell)}. Its nearest is at latitude "
                f"{source.latitude[nearest]:g}, longitude {source.longitude[nearest]:g}. "
                + (remedy if is_alike else f"It is on another grid than {self.leader}")
            )
        if found.farthest > 1e-3:
            self._notes.say(
                "grid", f"each cell takes the nearest of the files', at most {found.farthest:.2g}° away"
            )
        return found.faces[:, 0]
