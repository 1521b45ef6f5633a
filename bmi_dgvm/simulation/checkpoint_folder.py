"""The folder beside an output that holds what an unfinished run needs to carry on."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import yaml

from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError, listed
from bmi_dgvm.files import netcdf
from bmi_dgvm.files.lock import file_lock, is_locked
from bmi_dgvm.files.safe_writes import replacing, sync, written
from bmi_dgvm.readers.case import Case
from bmi_dgvm.schemes import adapter_for
from bmi_dgvm.simulation.fingerprints import changed_files

IDENTITY = "run.json"
"""The file that says whose folder it is."""
INPUTS = "input files"


def folder_of(output: Path) -> Path:
    """The folder of checkpoints that goes with an output file."""
    return output.with_name(f"{output.name}.checkpoint")


def _what_matters(config: dict[str, Any]) -> dict[str, Any]:
    output = {key: value for key, value in config["output"].items() if key not in ("overwrite", "checkpoint")}
    kept = {key: value for key, value in config.items() if key != "threads"} | {"output": output}
    if plots := (inventory := config.get("initial", {}).get("inventory", {})).get("plot"):  # in any case
        kept["initial"] = config["initial"] | {"inventory": inventory | {"plot": [*map(str.lower, plots)]}}
    return kept


def _config_of(case: Case) -> dict[str, Any]:
    return _what_matters(case.config.model_dump(mode="json", exclude_none=True))


def _with_defaults(saved: Any, now: Any, changed: Any) -> Any:
    """A `saved` section, with the keys that it lacks of those `now`, unless `changed` from their default."""
    if not all(isinstance(section, dict) for section in (saved, now, changed)):
        return saved
    kept = {key: _with_defaults(value, now.get(key), changed.get(key, {})) for key, value in saved.items()}
    return {key: value for key, value in now.items() if key not in changed} | kept


def _as_resolved_now(saved: dict[str, Any], case: Case) -> dict[str, Any]:
    """A saved config with the defaults of any keys and parameters that have been added since it was saved."""
    saved = _with_defaults(
        saved, _config_of(case), case.config.model_dump(mode="json", exclude_defaults=True)
    )
    with suppress(ValueError, KeyError, TypeError):
        stated = {
            key: saved[key] for key in ("scheme", "driver", "parameter_set", "parameters") if key in saved
        }
        completed = adapter_for(saved["scheme"]).complete(Config.model_validate(stated), case.pfts)
        return saved | completed.model_dump(mode="json", include={"parameter_set", "parameters"})
    return saved


def is_finished(case: Case, output: Path) -> bool:
    """Whether the output is that of this very run, with nothing left to do.

    One that was made from other input files is refused, unless it may be overwritten.
    """
    if folder_of(output).exists() or not output.is_file():
        return False
    try:
        with netcdf.reading(output) as file:
            saved = _as_resolved_now(_what_matters(yaml.safe_load(file.config)), case)
            if file.status != "finished" or saved != _config_of(case):
                return False
            inputs = dict(json.loads(file.input_files)) if "input_files" in file.ncattrs() else None
    except (ValueError, AttributeError, KeyError, TypeError, yaml.YAMLError):
        return False
    own_state = case.config.output.state  # a run may replace the state that it started from
    changed = [
        path
        for path in changed_files(case, inputs, output)
        if not own_state or path != str(own_state.resolve())
    ]
    if changed and not case.config.output.overwrite:
        raise InputError(
            f"{output} was made before {listed(changed, 3)} changed. To run it again, pass --overwrite"
        )
    return not changed


def refuse_if_running(output: Path) -> None:
    """Refuse an output that a run is still going to write."""
    if is_locked(_lock_of(output)):
        raise InputError(
            f"{output} is in use by a run that is still going. Wait, or choose another output.path"
        )


def _lock_of(output: Path) -> Path:
    """It lies outside the folder, because Windows cannot rename a folder in which a file is open."""
    return output.with_name(f".{output.name}.lock")


def can_resume(output: Path) -> bool:
    """Whether a run that writes this output has started and not ended."""
    return (folder_of(output) / IDENTITY).is_file()


@contextmanager
def claimed(case: Case, output: Path, resume: bool, blocks: int = 0, waits: bool = False) -> Iterator[Path]:
    """Take the folder of checkpoints for this process alone. It is removed once the run has ended well."""
    folder = folder_of(output)
    identity = _config_of(case) | {"blocks": blocks, INPUTS: case.fingerprints}
    with file_lock(_lock_of(output), waits) as is_ours:
        if not is_ours:
            raise InputError(f"{folder} is in use by a run that is still going")
        if folder.exists() and not can_resume(output):
            raise InputError(
                f"{folder} is in the way of this run's checkpoints. Move it, or choose another output.path"
            )
        if folder.exists() and not resume:
            if not case.config.output.overwrite:
                raise InputError(
                    f"{folder} holds an unfinished run. Pass --resume, or --overwrite to start again"
                )
            _remove(folder)
        if folder.exists():
            _check_same(folder, identity, case)
        else:
            with written(folder):
                new = folder.with_name(f".{folder.name}.{os.getpid()}")
                new.mkdir(exist_ok=True)
                with replacing(new / IDENTITY) as partial:
                    partial.write_text(json.dumps(identity), "utf-8")
                new.rename(folder)
        yield folder
        with written(output):
            sync(output)
        _remove(folder)


def _check_same(folder: Path, identity: dict[str, Any], case: Case) -> None:
    saved = {}
    with suppress(OSError, ValueError, TypeError):
        saved = _as_resolved_now(dict(json.loads((folder / IDENTITY).read_text("utf-8"))), case)
    remedy = "Undo the change, or start again with --overwrite and no --resume"
    if changed := [key for key in saved | identity if key != INPUTS and saved.get(key) != identity.get(key)]:
        hint = " (with or without --workers or --scheduler)" if changed == ["blocks"] else ""
        raise InputError(f"{folder} is of a run with other {', '.join(changed)}{hint}. {remedy}")
    inputs = saved.get(INPUTS)  # an older checkpoint lists only their sizes
    if changed := changed_files(case, inputs if isinstance(inputs, dict) else None, folder / IDENTITY):
        raise InputError(
            f"{folder} is of a run with other input files: {listed(changed, 3)} changed. {remedy}"
        )


def _remove(folder: Path) -> None:
    """Remove a folder. It loses its name first, so that a half-removed one is never taken for a whole one."""
    with written(folder):
        aside = tempfile.mkdtemp(prefix=f".{folder.name}.", dir=folder.parent)
        folder.rename(Path(aside, "old"))
    shutil.rmtree(aside, ignore_errors=True)
