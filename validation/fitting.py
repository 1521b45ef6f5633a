"""Fitting a few parameters in their logarithms, held towards first guesses."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import cma
import numpy as np
import yaml

from bmi_dgvm.config.reading import SHIPPED
from bmi_dgvm.config.values import overlaid

STEP, LONGEST_MOVE = 0.2, 0.5
"""In the logarithm of a parameter. The models are rough, so differences are taken over wide steps."""


SPREAD = 0.06
"""That of the first generation of `evolve`."""


def parameters(free, shifts):
    """Each of `free` is a parameter, its first guess, and the multiple of that for each PFT or group."""
    return overlaid(
        *(
            {
                word: {key: float(f"{guess * multiple * np.exp(shift):.3g}")}
                for word, multiple in multiples.items()
            }
            for (key, guess, multiples), shift in zip(free, shifts, strict=True)
        )
    )


def _with_prior(misfits, fixed, free, prior, shifts):
    return np.array([*misfits(overlaid(fixed, parameters(free, shifts))), *shifts / prior])


def fit(misfits, fixed, free, prior, rounds):
    """The `fixed` parameters with the `free` ones that make the squares of `misfits(parameters)` least.

    It takes damped Gauss–Newton steps.
    """
    judge, best = partial(_with_prior, misfits, fixed, free, prior), np.zeros(len(free))
    misses = judge(best)
    with ProcessPoolExecutor() as pool:
        for turn in range(rounds):
            step = STEP * (-1) ** (turn + 1)
            nudges = list(best + step * np.eye(len(free)))
            nudged = list(pool.map(judge, nudges))
            slopes = (np.array(nudged) - misses).T / step
            move = np.linalg.lstsq(slopes, -misses, rcond=None)[0]
            move *= min(1.0, LONGEST_MOVE / np.abs(move).max())
            trials = [best + move, best + move / 2]
            tried = [(misses, best), *zip([*nudged, *pool.map(judge, trials)], nudges + trials, strict=True)]
            misses, best = min(tried, key=lambda trial: trial[0] @ trial[0])
            print(f"{misses @ misses:.1f}", misses.round(1), parameters(free, best), flush=True)
    return overlaid(fixed, parameters(free, best))


def evolve(misfits, fixed, free, prior, generations):
    """The same by CMA-ES, for misfits as rough as those of which PFT wins."""
    judge = partial(_with_prior, misfits, fixed, free, prior)
    search = cma.CMAEvolutionStrategy(np.zeros(len(free)), SPREAD, {"seed": 1, "verbose": -9})
    with ProcessPoolExecutor() as pool:
        for _ in range(generations):
            trials = search.ask()
            search.tell(trials, [float(misses @ misses) for misses in pool.map(judge, trials)])
            print(f"{search.best.f:.1f}", parameters(free, search.best.x), flush=True)
    return overlaid(fixed, parameters(free, search.best.x))


def lag(shares, expected, lead):
    """How far a PFT's share is from `lead` times that of the next, in logarithms."""
    rival = max(share for pft, share in shares.items() if pft != expected)
    return max(np.log(lead * (rival + 0.02) / (shares[expected] + 0.02)), 0)


def write(scheme, values, table=None):
    header = f"# The changes to {table or scheme}.yaml that make the calibrated set. "
    header += f"Written by validation/calibrate_{scheme}.py.\n"
    text = yaml.safe_dump(values, sort_keys=False, default_flow_style=None, width=200)
    (SHIPPED / "pfts" / f"{table or scheme}_calibrated.yaml").write_text(header + text)
