"""No run is lost, and none is spliced from two."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from bmi_dgvm import BmiDgvm, InputError
from bmi_dgvm.config.reading import read_config
from bmi_dgvm.simulation.cluster import local_cluster
from bmi_dgvm.simulation.running import Observer, Run
from tests.modes import config
from tests.processes import contents, launch, unlike, wait_until
from tests.support import command, points


@pytest.fixture
def case(write_config, tmp_path):
    """A config whose CO2 is in a file, with a way to edit that file in place."""
    (tmp_path / "co2.csv").write_text("year,co2\n2000,380\n2003,400\n")
    settings = config(("red", "weather"), time={"years": 3}, output={"path": "out.nc"})
    settings["forcing"] = settings["forcing"] | {"co2": "co2.csv", "constant": {}}
    return write_config(**settings)


def edit(tmp_path, old="400", new="900"):
    """The size and the time stay as they were."""
    path = tmp_path / "co2.csv"
    status = path.stat()
    path.write_text(path.read_text().replace(old, new))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


class During(Observer):
    """Does something once, while a run is under way."""

    def __init__(self, action):
        self._actions = [action]

    def progressed(self, stage, share):
        while self._actions:
            self._actions.pop()()


def test_a_checkpoint_refuses_forcing_that_was_edited_in_place(case, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("bmi_dgvm.cli.watching._Terminal.must_stop", lambda _: True)
        command("run", case, status=130)
    edit(tmp_path)
    assert "co2.csv changed" in command("run", case, "--resume", status=2)
    edit(tmp_path, "900", "400")
    (tmp_path / "co2.csv").touch()
    assert "Resuming" in command("run", case, "--resume")


def test_a_run_is_not_finished_once_its_inputs_have_changed(case, tmp_path):
    command("run", case)
    (tmp_path / "co2.csv").touch()
    assert "already finished" in command("run", case, "--resume")
    edit(tmp_path)
    assert "co2.csv changed" in command("run", case, "--resume", status=2)
    assert "already finished" not in command("run", case, "--resume", "--overwrite")


def test_the_bmi_does_not_overwrite_a_run_that_is_still_going(case, tmp_path):
    settings = read_config(case).with_output(overwrite=True)
    case.write_text(case.read_text().replace("path: out.nc", "path: out.nc\n  overwrite: true"))

    def intrude():
        with pytest.raises(InputError, match="still going"):
            BmiDgvm().initialize(case)

    Run(settings, case).carry_out(During(intrude))
    assert contents(tmp_path / "out.nc")["status"] == "finished"
    model = BmiDgvm()
    model.initialize(case)
    assert "being written by another model" in command("run", case, status=2)
    model.finalize()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["co2.csv", case.name, "out.nc"]


def test_a_run_whose_output_is_removed_says_so_and_resumes(case, tmp_path):
    command("run", case)
    (tmp_path / "out.nc").rename(tmp_path / "whole.nc")
    with pytest.raises(InputError, match=r"removed or replaced.*--resume"):
        Run(read_config(case), case).carry_out(During((tmp_path / "out.nc").unlink))
    command("run", case, "--resume")
    assert not unlike(tmp_path / "whole.nc", tmp_path / "out.nc")


def test_an_output_that_cannot_fit_is_refused_before_the_run(write_config, tmp_path, monkeypatch):
    path = write_config(time={"years": 1000}, output={"variables": ["cVeg"], "every": "1 month"})  # 96 kB
    usage = shutil.disk_usage(tmp_path)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=90_000))
    for verb in ("check", "run"):
        assert "Make room" in command(verb, path, status=2)
    assert not list(tmp_path.glob("output*"))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=150_000))
    assert "2 times that" in " ".join(command("check", path).split())


@pytest.mark.skipif(sys.platform != "linux", reason="it lists open files in /proc")
def test_no_file_is_open_in_a_folder_as_it_is_renamed(case, monkeypatch):
    rename, open_inside = Path.rename, []

    def watched(folder, target):
        targets = [os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()]
        open_inside.append([path for path in targets if path.startswith(f"{folder}/")])
        return rename(folder, target)

    monkeypatch.setattr(Path, "rename", watched)
    command("run", case)
    assert open_inside == [[], []]


@pytest.mark.parametrize("fate", ["no workers", "no scheduler"])
def test_a_cluster_that_is_lost_points_to_resume(write_config, tmp_path, fate):
    path = write_config(grid=points(2), time={"years": 2})
    with local_cluster(0) as cluster:
        wait = ["--wait", "2 seconds"] if fate == "no workers" else []
        with launch("run", path, "--scheduler", cluster.scheduler_address, *wait) as process:
            wait_until(lambda: cluster.scheduler.tasks, process)
            if fate == "no scheduler":
                cluster.close()
            text = process.communicate(timeout=120)[0]
    assert process.returncode == 2, text
    assert "--resume" in text
    assert ("no workers for 2 seconds" if fate == "no workers" else "scheduler was lost") in text
    assert "Traceback" not in text
