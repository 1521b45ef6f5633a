"""The command `bmi-dgvm`."""

import logging
import shlex
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from bmi_dgvm.bindings.building import LIBRARY, NO_FORTRAN, build_bindings
from bmi_dgvm.bmi.compiling import compile_kernels
from bmi_dgvm.cli import report
from bmi_dgvm.cli.examples import catalogue, write_example
from bmi_dgvm.cli.progress import progress_bar
from bmi_dgvm.cli.watching import watch
from bmi_dgvm.config.reading import load_calibration, read_config
from bmi_dgvm.config.schema import Config
from bmi_dgvm.config.values import PftOrder
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import LOG, Notes
from bmi_dgvm.core.version import __version__
from bmi_dgvm.output.destinations import check_destination
from bmi_dgvm.simulation.checking import check_case
from bmi_dgvm.simulation.running import Run
from bmi_dgvm.simulation.steady_state import solve_steady_state

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

Control = Annotated[
    str | None,
    typer.Option(
        metavar="FILE|N", help="Draw the difference from this run, or from this member of an ensemble."
    ),
]
ConfigFile = Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML config.", show_default=False)]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace files that exist.")]
Resume = Annotated[bool, typer.Option("--resume", help="Carry on from the last checkpoint, if there is one.")]
Workers = Annotated[int | None, typer.Option(min=1, help="Share the work among so many local processes.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Share it on this dask cluster.")]
Wait = Annotated[
    str | None,
    typer.Option(metavar="PERIOD", help="How long the cluster may be without workers, as in '12 hours'."),
]
_SILENT = logging.NullHandler()


@contextmanager
def _exit_on_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        typer.echo(f"error: {error}", err=True)
        raise typer.Exit(2) from None
    except MemoryError:
        typer.echo("error: out of memory. Use fewer cells, or split them with --workers", err=True)
        raise typer.Exit(2) from None


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"bmi-dgvm {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Forest demography behind the Basic Model Interface."""
    LOG.addHandler(_SILENT)  # the commands print the notes themselves


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="Leave out to list the examples.")] = None,
    folder: Annotated[Path | None, typer.Argument(metavar="[DIR]", help="By default, NAME.")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a ready-to-run case as DIR/config.yaml."""
    with _exit_on_bad_input():
        if name is None:
            report.table(catalogue().items())
        else:
            config = write_example(name, folder or Path(name), overwrite)
            typer.echo(f"Next: bmi-dgvm run {shlex.quote(str(config))}")


@app.command()
def run(
    path: ConfigFile,
    overwrite: Overwrite = False,
    resume: Resume = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    wait: Wait = None,
) -> None:
    """Run a config, and write its output (by default output.nc, beside the config)."""
    with _exit_on_bad_input():
        _check_one_cluster(workers, scheduler)
        started = time.perf_counter()
        watch(Run(_with_output(path, overwrite), path, resume, workers, scheduler, wait), started)


@app.command()
def check(
    path: ConfigFile,
    plot: Annotated[bool, typer.Option("--plot", help="Also draw the inputs, beside CONFIG.")] = False,
) -> None:
    """Say how a config and its files will be read, and what they amount to. Runs nothing."""
    with _exit_on_bad_input():
        case, curves = check_case(_with_output(path, overwrite=False), path)
        report.notes(case)
        if plot:
            from bmi_dgvm.analysis.figures.inputs import draw_inputs  # Matplotlib loads slowly

            typer.echo(f"Wrote {draw_inputs(case, curves).save(path.parent, f'{path.stem}_')[0]}")
        typer.echo("The config and its files can be read.")


@app.command()
def equilibrium(
    path: ConfigFile,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="By default, equilibrium.nc beside CONFIG.")
    ] = None,
    continuum: Annotated[
        bool, typer.Option("--continuum", help="Solve for continuous mass, not classes.")
    ] = False,
    overwrite: Overwrite = False,
) -> None:
    """Find RED's steady state: mortality from initial.cover or, with no cover, cover from mortality."""
    with _exit_on_bad_input():
        target = output or path.parent / "equilibrium.nc"
        case, found = solve_steady_state(read_config(path), path, target, overwrite, continuum)
        report.notes(case)
        report.table(found.summary)
        typer.echo(f"Next: bmi-dgvm plot {shlex.quote(str(target))}")


@app.command()
def plot(
    path: Annotated[
        Path, typer.Argument(metavar="OUTPUT.nc", help="From run or equilibrium.", show_default=False)
    ],
    to: Annotated[
        Path | None, typer.Option(help="The folder for the figures; by default, that of the file.")
    ] = None,
    control: Control = None,
) -> None:
    """Draw the figures that suit an output file."""
    from bmi_dgvm.analysis.figures import draw_figures  # Matplotlib loads slowly

    with _exit_on_bad_input():
        for figure in draw_figures(path, _file_or_member(control)).save(to or path.parent, f"{path.stem}_"):
            typer.echo(f"Wrote {figure}")


@app.command()
def compare(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="A.nc B.nc …",
            help="Outputs of runs, and any JULES or CMIP files or maps to set them against.",
            show_default=False,
        ),
    ],
    tower: Annotated[
        Path | None, typer.Option(help="A FLUXNET or ICOS table of GPP and latent heat.")
    ] = None,
    gpp_column: Annotated[
        str | None, typer.Option(help="The tower's GPP; by default GPP_NT_VUT_REF.")
    ] = None,
    pft_order: Annotated[
        str | None, typer.Option(help="The tiles of the maps' cover: an order's name, or a list with commas.")
    ] = None,
    variable: Annotated[
        list[str] | None,
        typer.Option(metavar="OURS=THEIRS", help="The maps' name for cVeg, cSoil, npp, gpp, lai or cover."),
    ] = None,
    units: Annotated[
        list[str] | None,
        typer.Option(metavar="THEIRS=UNITS", help="The units of one of the maps' variables."),
    ] = None,
    years: Annotated[
        tuple[int, int] | None,
        typer.Option(metavar="FIRST LAST", help="The years to set against the maps, if not the last ten."),
    ] = None,
    to: Annotated[
        Path | None, typer.Option(help="The folder for the figures; by default, that of A.nc.")
    ] = None,
    control: Control = None,
    census: Annotated[
        str | None,
        typer.Option(
            help="A later census of the runs' inventory: a file like it, or a name in it, such as last."
        ),
    ] = None,
) -> None:
    """Set runs side by side, and against a flux tower, the host's own files, a map or a later census."""
    from bmi_dgvm.analysis.comparison import compare_outputs  # Matplotlib loads slowly
    from bmi_dgvm.analysis.reference import apart_from_reference

    with _exit_on_bad_input():
        if gpp_column and not tower:
            raise InputError("--gpp-column goes with --tower")
        order: PftOrder | None = pft_order
        if pft_order and not pft_order.startswith("jules-"):
            order = [None if word == "null" else word for word in pft_order.replace(",", " ").split()]
        ours, reference = apart_from_reference(paths, [], order, _pairs(variable), _pairs(units), years)
        notes = Notes()
        found = compare_outputs(
            ours, tower, gpp_column, (), reference, _file_or_member(control), census, notes
        )
        report.comparison(found, tower)
        report.warn(notes)
        report.warn(reference.notes if reference else [])
        for figure in found.figures.save(to or paths[0].parent, "compare_"):
            typer.echo(f"Wrote {figure}")


@app.command()
def frac(
    path: Annotated[
        Path, typer.Argument(metavar="OUTPUT.nc", help="From run or equilibrium.", show_default=False)
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="By default, frac.nc beside OUTPUT.nc.")
    ] = None,
    pft_order: Annotated[str, typer.Option(help="jules-es-13, jules-9 or jules-5.")] = "jules-es-13",
    overwrite: Overwrite = False,
) -> None:
    """Write the cover at the end as a JULES frac ancillary."""
    from bmi_dgvm.analysis.ancillary import write_frac  # Matplotlib loads slowly

    with _exit_on_bad_input():
        target = output or path.parent / "frac.nc"
        notes = Notes()
        typer.echo(f"Wrote {target}: {write_frac(path, target, pft_order, overwrite, notes)}")
        report.warn(notes)


@app.command()
def calibrate(
    path: ConfigFile,
    overwrite: Overwrite = False,
    resume: Resume = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    wait: Wait = None,
) -> None:
    """Fit named parameters to observations, and write them (by default to fitted.yaml, beside CONFIG)."""
    from bmi_dgvm.analysis.calibration.calibrating import run_calibration, scores_path  # SciPy loads slowly

    with _exit_on_bad_input():
        _check_one_cluster(workers, scheduler)
        calibration, configs = load_calibration(path)
        output = calibration.output or path.absolute().parent / "fitted.yaml"
        check_destination(output, overwrite=True, others=[path])
        with progress_bar() as show:
            fit = run_calibration(
                calibration.model_copy(update={"output": output}),
                configs,
                report.with_stages(show),
                overwrite=overwrite,
                resume=resume,
                workers=workers,
                scheduler=scheduler,
                wait=wait,
            )
        report.fit(fit)
        typer.echo(
            f"Wrote {scores_path(output)} and {output}. Use it in a config as parameters: {output.name}"
        )


@app.command()
def bindings(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put it.", show_default=False)],
) -> None:
    """Build DIR/libbmi_dgvm.so, with a C header and a Fortran module, for a host in either language."""
    with _exit_on_bad_input():
        built = build_bindings(folder)
        typer.echo(f"Wrote {folder / LIBRARY}. Compile and link a host with the flags in {folder / 'flags'}:")
        typer.echo(built.flags)
        if not built.has_fortran:
            typer.echo(NO_FORTRAN)


@app.command("compile")
def compile_config(path: ConfigFile) -> None:
    """Compile the kernels that a config needs, once for all the ranks of a host."""
    with _exit_on_bad_input():
        compile_kernels(read_config(path), path)
        typer.echo("The kernels are compiled, for this kind of processor.")


def _file_or_member(word: str | None) -> Path | int | None:
    return None if word is None else int(word) if word.isdecimal() else Path(word)


def _pairs(words: list[str] | None) -> dict[str, str]:
    if unpaired := [word for word in words or () if "=" not in word]:
        raise InputError(f"{unpaired[0]!r} needs two parts with = between them")
    return dict(word.split("=", 1) for word in words or ())


def _check_one_cluster(workers: int | None, scheduler: str | None) -> None:
    if workers and scheduler:
        raise InputError("give either --workers or --scheduler, not both")


def _with_output(path: Path, overwrite: bool) -> Config:
    config = read_config(path)
    output = config.output.path or path.absolute().parent / "output.nc"
    return config.with_output(path=output, overwrite=overwrite or config.output.overwrite)
