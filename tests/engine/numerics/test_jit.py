"""The compiled-kernel cache, unchecked calls and threads. The first two use numba's private interfaces."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dgvm_engine.numerics.jit import RepeatedKernel
from dgvm_engine.numerics.threads import over_cells

PROGRAM = """
import numpy as np
from dgvm_engine.core.budget import _book
_book((np.ones(1),) * 8, (0, 1), np.ones(0), np.ones((3, 1)), 1.0)
print(sum(_book.stats.cache_hits.values()))
"""


def cache_hits(folder, **variables):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)} | variables
    done = subprocess.run([sys.executable, "-c", PROGRAM], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return int(done.stdout)


def test_a_second_process_loads_the_kernel_that_the_first_compiled(tmp_path):
    assert [cache_hits(tmp_path), cache_hits(tmp_path)] == [0, 1]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_truncated_file_in_the_cache_is_compiled_again(tmp_path, suffix):
    cache_hits(tmp_path)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert [cache_hits(tmp_path), cache_hits(tmp_path)] == [0, 1]


def test_two_kinds_of_processor_share_no_file(tmp_path):
    assert [cache_hits(tmp_path), cache_hits(tmp_path, NUMBA_CPU_NAME="generic")] == [0, 0]
    assert len(list(tmp_path.rglob("*.nbi"))) == 2


def test_a_repeated_kernel_follows_the_types_of_new_inputs():
    kernel = RepeatedKernel(numba.njit(lambda values: values[1]))
    for values in (np.arange(3.0), np.arange(6)[::2]):
        assert [kernel.ready_for(values, values)(values) for _ in range(3)] == [values[1]] * 3


@given(st.integers(1, 300), st.integers(1, 40), st.integers(1, 4))
def test_threads_visit_each_cell_once_in_whole_grains(cells, grain, threads):
    ranges = []
    over_cells(lambda first, stop: ranges.append(range(first, stop)), cells, grain, threads)
    assert sorted(cell for part in ranges for cell in part) == list(range(cells))
    assert all(part.start % grain == 0 for part in ranges)


TWO_LAYOUTS = """
import sys
import numpy as np
from dgvm_engine.numerics.jit import entry_kernel, routine

@routine
def inner(records, depth):
    return records[0].wanted if depth == 0 else inner(records, depth - 1) * depth

@entry_kernel
def outer(records, depth):
    return inner(records, depth)

for layout in sys.argv[1:]:
    records = np.zeros(1, [(name, float) for name in layout.split(",")])
    records["wanted"] = 7
    print(outer(records, 1))
"""


def test_kernels_that_two_processes_compiled_for_different_records_do_not_take_each_others_code(tmp_path):
    (tmp_path / "program.py").write_text(TWO_LAYOUTS)
    layouts = "wanted,other", "other,wanted"
    for chosen in (layouts[:1], layouts[1:], layouts):
        printed = subprocess.check_output([sys.executable, tmp_path / "program.py", *chosen], text=True)
    assert printed.split() == ["7.0", "7.0"]
