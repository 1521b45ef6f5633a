"""Figures of a run or a steady state, drawn from its output file alone."""

from pathlib import Path

from matplotlib.figure import Figure

from bmi_dgvm import netcdf
from bmi_dgvm.errors import InputError
from bmi_dgvm.plots import history, maps
from bmi_dgvm.plots.results import Results
from bmi_dgvm.schemes import kit_for


def plot(path: Path, folder: Path | None = None) -> list[Path]:
    """Draw what suits a file, as PNG files beside it or in `folder`. Returns their paths."""
    figures = {}
    with netcdf.reading(path) as file:
        results = Results(file)
        for name, draw in {"time": history.draw, **kit_for(file.scheme).figures(), "maps": maps.draw}.items():
            figure = Figure(layout="constrained", dpi=130)
            draw(results, figure)
            if figure.axes:
                figure.suptitle(f"{path.name}: {results.title}", parse_math=False)
                figures[(folder or path.parent) / f"{path.stem}_{name}.png"] = figure
        if not figures:
            raise InputError("holds nothing to draw. See output.variables")
    return save(figures)


def save(figures: dict[Path, Figure]) -> list[Path]:
    """Write figures, and return their paths."""
    try:
        for target, figure in figures.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            figure.savefig(target)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}. Choose another folder with --to") from None
    return list(figures)
