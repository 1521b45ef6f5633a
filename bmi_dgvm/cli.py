"""The command `bmi-dgvm`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from bmi_dgvm import report
from bmi_dgvm.assembly import assemble
from bmi_dgvm.batch import command
from bmi_dgvm.batch.blocks import check_members, members
from bmi_dgvm.config.reading import read_config
from bmi_dgvm.config.schema import Config
from bmi_dgvm.destinations import check_destination, check_destinations
from bmi_dgvm.errors import InputError, concerning
from bmi_dgvm.examples import catalogue, write_example
from bmi_dgvm.model import Model
from bmi_dgvm.notes import LOG
from bmi_dgvm.schemes.red.equilibrium import solve, summary, write
from bmi_dgvm.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

ConfigFile = Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML config.", show_default=False)]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace files that exist.")]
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
            typer.echo(f"Next: bmi-dgvm run {write_example(name, folder or Path(name), overwrite)}")


@app.command()
def run(
    path: ConfigFile,
    overwrite: Overwrite = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Carry on from the last checkpoint, if there is one.")
    ] = False,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Run blocks of cells on so many local processes.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run them on this dask cluster.")
    ] = None,
) -> None:
    """Run a config, and write its output (by default output.nc, beside the config)."""
    with _exit_on_bad_input():
        if workers and scheduler:
            raise InputError("give either --workers or --scheduler, not both")
        command.run(_with_output(path, overwrite), path, resume, workers, scheduler)


@app.command()
def check(path: ConfigFile) -> None:
    """Say how a config and its files will be read. Runs nothing and writes nothing."""
    with _exit_on_bad_input():
        config = _with_output(path, overwrite=True)
        case = Model(config, path).case
        with concerning(path):
            check_destinations(case)
            case.inputs.verify(case.clock.now, case.clock.end)
            if config.ensemble:
                check_members(members(config), None)
        report.notes(case)
        report.plan(case)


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
        config, target = read_config(path), output or path.parent / "equilibrium.nc"
        with concerning(path):
            case = assemble(config, path)
            check_destination(target, overwrite or config.output.overwrite, case.sources)
            found = solve(case, continuum)
        write(case, found, target)
        report.notes(case)
        report.table(summary(case, found))
        typer.echo(f"Next: bmi-dgvm plot {target}")


@app.command()
def plot(
    path: Annotated[
        Path, typer.Argument(metavar="OUTPUT.nc", help="From run or equilibrium.", show_default=False)
    ],
    to: Annotated[
        Path | None, typer.Option(help="The folder for the figures; by default, that of the file.")
    ] = None,
) -> None:
    """Draw the figures that suit an output file."""
    from bmi_dgvm import plots  # Matplotlib loads slowly

    with _exit_on_bad_input():
        for figure in plots.plot(path, to):
            typer.echo(f"Wrote {figure}")


@app.command()
def compare(
    paths: Annotated[
        list[Path], typer.Argument(metavar="A.nc B.nc …", help="Outputs of runs.", show_default=False)
    ],
    tower: Annotated[
        Path | None, typer.Option(help="A FLUXNET or ICOS table of GPP and latent heat.")
    ] = None,
    gpp_column: Annotated[
        str | None, typer.Option(help="The tower's GPP; by default GPP_NT_VUT_REF.")
    ] = None,
    to: Annotated[
        Path | None, typer.Option(help="The folder for the figures; by default, that of A.nc.")
    ] = None,
) -> None:
    """Set runs side by side, and against a flux tower."""
    from bmi_dgvm import comparison  # Matplotlib loads slowly

    with _exit_on_bad_input():
        if gpp_column and not tower:
            raise InputError("--gpp-column goes with --tower")
        rows, figures = comparison.compare(paths, tower, gpp_column, to or paths[0].parent)
        report.table(rows)
        for figure in figures:
            typer.echo(f"Wrote {figure}")


def _with_output(path: Path, overwrite: bool) -> Config:
    config = read_config(path)
    changes = {
        "path": config.output.path or path.absolute().parent / "output.nc",
        "overwrite": overwrite or config.output.overwrite,
    }
    return config.model_copy(update={"output": config.output.model_copy(update=changes)})
