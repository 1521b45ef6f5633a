"""The folder beside an output that holds what an unfinished run needs to carry on."""

import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import yaml

from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.files import netcdf
from bmi_dgvm.files.safe_writes import replacing, sync, written
from bmi_dgvm.readers.case import Case
from bmi_dgvm.schemes import adapter_for

IDENTITY = "run.json"
"""The file that says whose folder it is."""


def folder_of(output: Path) -> Path:
    """The folder of checkpoints that goes with an output file."""
    return output.with_name(f"{output.name}.checkpoint")


def _what_matters(config: dict[str, Any]) -> dict[str, Any]:
    output = {key: value for key, value in config["output"].items() if key not in ("overwrite", "checkpoint")}
    return {key: value for key, value in config.items() if key != "threads"} | {"output": output}


def _config_of(case: Case) -> dict[str, Any]:
    return _what_matters(case.config.model_dump(mode="json", exclude_none=True))


def _as_resolved_now(saved: dict[str, Any], case: Case) -> dict[str, Any]:
    """A saved config with the defaults of any parameters that have been added since it was saved."""
    with suppress(ValueError, KeyError, TypeError):
        stated = {
            key: saved[key] for key in ("scheme", "driver", "parameter_set", "parameters") if key in saved
        }
        completed = adapter_for(saved["scheme"]).complete(Config.model_validate(stated), case.pfts)
        return saved | completed.model_dump(mode="json", include={"parameter_set", "parameters"})
    return saved


def is_finished(case: Case, output: Path) -> bool:
    """Whether the output is that of this very run, with nothing left to do."""
    if folder_of(output).exists() or not output.is_file():
        return False
    with (
        suppress(InputError, AttributeError, KeyError, TypeError, yaml.YAMLError),
        netcdf.reading(output) as file,
    ):
        saved = _as_resolved_now(_what_matters(yaml.safe_load(file.config)), case)
        return bool(file.status == "finished" and saved == _config_of(case))
    return False


def can_resume(output: Path) -> bool:
    """Whether a run that writes this output has started and not ended."""
    return (folder_of(output) / IDENTITY).is_file()


@contextmanager
def claimed(case: Case, output: Path, resume: bool, blocks: int = 0, waits: bool = False) -> Iterator[Path]:
    """Take the folder of checkpoints for this process alone. It is removed once the run has ended well."""
    folder = folder_of(output)
    data = [path for path in case.sources if path.suffix not in (".yaml", ".yml")]
    identity = _config_of(case) | {"blocks": blocks, "input files": [path.stat().st_size for path in data]}
    if folder.exists() and not can_resume(output):
        raise InputError(
            f"{folder} is in the way of this run's checkpoints. Move it, or choose another output.path"
        )
    if folder.exists() and not resume:
        if not case.config.output.overwrite:
            raise InputError(
                f"{folder} holds an unfinished run. Pass --resume, or --overwrite to start again"
            )
        with _locked(folder, waits):
            _remove(folder)
    if not folder.exists():
        with written(folder):
            folder.parent.mkdir(parents=True, exist_ok=True)
            new = folder.with_name(f".{folder.name}.{os.getpid()}")
            new.mkdir(exist_ok=True)
            with replacing(new / IDENTITY) as partial:
                partial.write_text(json.dumps(identity), "utf-8")
            new.rename(folder)
    with _locked(folder, waits) as file:
        _check_same(folder, file.read(), identity, case)
        yield folder
        with written(output):
            sync(output)
        _remove(folder)


def _check_same(folder: Path, text: str, identity: dict[str, Any], case: Case) -> None:
    saved = {}
    with suppress(ValueError, TypeError):
        saved = _as_resolved_now(dict(json.loads(text)), case)
    if changed := [key for key in saved | identity if saved.get(key) != identity.get(key)]:
        hint = " (with or without --workers or --scheduler)" if changed == ["blocks"] else ""
        raise InputError(
            f"{folder} is of a run with other {', '.join(changed)}{hint}. Undo the change, or start again "
            "with --overwrite and no --resume"
        )


@contextmanager
def _locked(folder: Path, waits: bool) -> Iterator[IO[str]]:
    with written(folder):
        file = (folder / IDENTITY).open("r+", encoding="utf-8")
    with file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB * (not waits))
            except BlockingIOError:
                raise InputError(f"{folder} is in use by a run that is still going") from None
            except OSError:
                pass  # some clusters' file systems have no locks
        yield file


def _remove(folder: Path) -> None:
    """Remove a folder. It loses its name first, so that a half-removed one is never taken for a whole one."""
    with written(folder):
        aside = tempfile.mkdtemp(prefix=f".{folder.name}.", dir=folder.parent)
        folder.rename(Path(aside, "old"))
    shutil.rmtree(aside, ignore_errors=True)
