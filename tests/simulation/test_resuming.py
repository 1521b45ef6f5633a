"""Runs that are cut off, and carried on."""

import itertools
import json
import resource
import signal
import time

import netCDF4
import numpy as np
import pytest

from bmi_dgvm.simulation import checkpoints
from tests.modes import SMALL, config, every_mode
from tests.processes import budgets, launch, unlike, wait_until
from tests.stands import climate, seasons
from tests.support import command, points


def two_configs(write_config, settings, **output):
    return (write_config(**settings | {"output": output | {"path": name}}) for name in ("whole.nc", "cut.nc"))


@every_mode
def test_a_run_is_the_same_however_often_it_stops(write_config, tmp_path, monkeypatch, mode):
    initial = {"spin_up": 8, "drift": 0.06, "drift_years": 2}
    settings = config(mode, grid=points(3), time={"years": 3}, initial=initial)
    settings["forcing"] = settings["forcing"] | {
        "co2": {2000: 380, 2003: 500}
    }  # it cuts the calls at each year
    whole, cut = two_configs(write_config, settings, every="8 months", precision="single")
    expected = budgets(command("run", whole))
    carry_out, stops = checkpoints.CheckpointedRun.carry_out, 0

    def briefly(self, on_progress, _):
        steps = itertools.count()
        carry_out(self, on_progress, lambda: next(steps) == (2 if mode[1] == "weather" else 1))

    monkeypatch.setattr(checkpoints.CheckpointedRun, "carry_out", briefly)
    while "Stopped" in (text := command("run", cut, "--resume", status=None)):
        stops += 1
    assert stops > 2
    assert not unlike(tmp_path / "whole.nc", tmp_path / "cut.nc")
    assert budgets(text) == expected
    assert not list(tmp_path.glob("*.checkpoint*"))
    assert "already finished" in command("run", cut, "--resume")


def long_run(scheme):
    """One of about five seconds."""
    years = {"red": 700, "seib": 280, "ed": 500}[scheme]
    small = SMALL.get(scheme, {}) | {"time": {"years": years}, "initial": {"spin_up": years // 2}}
    return climate(48, seasons(11, 8), 80, scheme=scheme, **small)


@pytest.mark.parametrize("scheme", ["red", "seib", "ed"])
def test_real_processes_killed_at_random_times(write_config, tmp_path, scheme):
    whole, cut = two_configs(write_config, long_run(scheme), every="5 months", checkpoint="1 second")
    command("run", whole)
    random, folder, blows = np.random.default_rng(len(scheme)), tmp_path / "cut.nc.checkpoint", 0

    def last_checkpoint():
        return [path.stat().st_mtime_ns for path in folder.glob("state.nc")]

    for blow in (signal.SIGKILL, signal.SIGTERM, signal.SIGKILL, signal.SIGINT, signal.SIGKILL):
        before = last_checkpoint()
        with launch("run", cut, "--resume") as process:
            while process.poll() is None and last_checkpoint() == before:
                time.sleep(0.01)
            time.sleep(random.uniform(0, 0.3 if blow == signal.SIGKILL else 0.05))
            process.send_signal(blow)
            text = process.stdout.read()
        if not folder.exists():
            break
        blows += 1
        assert process.returncode == (-blow if blow == signal.SIGKILL else 128 + blow), text
        assert "Traceback" not in text
    command("run", cut, "--resume")
    assert blows
    assert not unlike(tmp_path / "whole.nc", tmp_path / "cut.nc")


def test_a_full_disk(write_config, tmp_path):
    whole, cut = two_configs(
        write_config, long_run("red") | {"initial": {}}, every="1 month", checkpoint="1 second"
    )
    command("run", whole)
    room = (tmp_path / "whole.nc").stat().st_size * 3 // 4
    with launch(
        "run", cut, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    ) as process:
        text = process.stdout.read()
    assert process.returncode == 2, text
    assert "disk full" in text
    assert "Traceback" not in text
    assert "Resuming from" in command("run", cut, "--resume")
    assert not unlike(tmp_path / "whole.nc", tmp_path / "cut.nc")


def test_an_unfinished_run_is_guarded(write_config, tmp_path):
    settings = config(("red", "host"), time={"years": 1e5}, output={"path": "o.nc"})
    path = write_config(**settings)
    with launch("run", path) as process:
        wait_until((tmp_path / "o.nc").exists, process)
        for flag in ("--resume", "--overwrite"):
            assert "still going" in command("run", path, flag, status=2)
        process.terminate()
        assert "--resume" in process.stdout.read()
    with netCDF4.Dataset(tmp_path / "o.nc") as file:
        assert file.status == "unfinished"
    assert "Pass --resume, or --overwrite" in command("run", path, status=2)
    shorter = write_config(**settings | {"time": {"years": 1}})
    assert "a run with other time" in command("run", shorter, "--resume", status=2)
    (tmp_path / "o.nc.checkpoint" / "records.npy").write_bytes(b"\x93NUMPY")
    command("run", shorter, "--overwrite")
    assert "exists" in command("run", path, "--resume", status=2)


def test_a_folder_that_is_not_ours_is_left_alone(write_config, tmp_path):
    (tmp_path / "output.nc.checkpoint").mkdir()
    (tmp_path / "output.nc.checkpoint" / "mine.txt").touch()
    assert "in the way" in command("run", write_config(time={"years": 1}), "--overwrite", status=2)
    assert (tmp_path / "output.nc.checkpoint" / "mine.txt").exists()


def test_a_checkpoint_from_before_a_parameter_was_added_resumes(write_config, tmp_path, monkeypatch):
    whole, cut = two_configs(write_config, config(("red", "weather"), time={"years": 3}))
    command("run", whole)
    with monkeypatch.context() as patch:
        patch.setattr("bmi_dgvm.cli.watching._Terminal.must_stop", lambda _: True)
        command("run", cut, status=130)
    record = tmp_path / "cut.nc.checkpoint" / "run.json"
    identity = json.loads(record.read_text())
    del identity["parameters"]["land"]["snow_temperature"]
    record.write_text(json.dumps(identity))
    assert "Resuming" in command("run", cut, "--resume")
    assert not unlike(tmp_path / "whole.nc", tmp_path / "cut.nc")
