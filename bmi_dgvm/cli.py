"""The command `bmi-dgvm`."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import Progress

from bmi_dgvm import report
from bmi_dgvm.assembly import assemble
from bmi_dgvm.config.reading import read_config
from bmi_dgvm.errors import InputError, concerning
from bmi_dgvm.examples import catalogue, write_example
from bmi_dgvm.model import Model
from bmi_dgvm.notes import LOG
from bmi_dgvm.output_file import check_destination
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
def run(path: ConfigFile, overwrite: Overwrite = False) -> None:
    """Run a config, and write its output (by default output.nc, beside the config)."""
    with _exit_on_bad_input():
        started = time.perf_counter()
        model = _model(path, overwrite)
        clock = model.case.clock
        with concerning(path):
            model.check_has_length()
            model.check_output()
        report.notes(model.case)
        console, notes_shown = Console(stderr=True), len(model.case.notes)
        with (
            concerning(path),
            Progress(console=console, transient=True, disable=not console.is_terminal) as bar,
        ):
            task = bar.add_task("Spinning up", total=1)
            model.spin_up(lambda share: bar.update(task, completed=share))
            model.open_output()
            bar.reset(task, description="Running")
            try:
                model.run(lambda now: bar.update(task, completed=now / clock.end))
            except BaseException:
                model.close_output()
                raise
        model.close()
        report.summary(model, time.perf_counter() - started, notes_shown)


@app.command()
def check(path: ConfigFile) -> None:
    """Say how a config and its files will be read. Runs nothing and writes nothing."""
    with _exit_on_bad_input():
        model = _model(path, overwrite=True)
        with concerning(path):
            model.check_output()
            model.case.inputs.verify(model.case.clock.now, model.case.clock.end)
        report.notes(model.case)
        report.plan(model)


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


def _model(path: Path, overwrite: bool) -> Model:
    config = read_config(path)
    changes = {
        "path": config.output.path or path.absolute().parent / "output.nc",
        "overwrite": overwrite or config.output.overwrite,
    }
    return Model(config.model_copy(update={"output": config.output.model_copy(update=changes)}), path)
