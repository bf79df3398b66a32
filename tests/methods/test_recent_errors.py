"""`emos` with the errors of the days before."""

import numpy as np
import pytest
from scipy.signal import lfilter
from support import daily

import biasflow
from biasflow.scores.ensembles import crps

RNG = np.random.default_rng(0)
MODEL = daily("2001-01-01", 5 * RNG.normal(size=(900, 2, 1)) + RNG.normal(size=(900, 2, 10)) / 9)
ERRORS = lfilter([0.6], [1, -0.8], RNG.normal(size=(900, 2)), axis=0)  # of variance 1
GAUGES = MODEL.mean("member") + ERRORS


def emos(gauges=GAUGES, **options):
    options |= {"observed": gauges, "historical": MODEL, "variable": "tas", "window": "all"}
    return biasflow.correct("emos", MODEL, **options).transpose("station", "member", "time").values


@pytest.mark.parametrize("stations", ["separate", "pooled"])
@pytest.mark.parametrize("lead", [1, 3])
def test_the_gain_is_that_of_the_errors_persistence(lead, stations):
    without, using = (
        crps(emos(lead_days=lead, stations=stations, recent_errors=recent), GAUGES.values.T)
        for recent in (False, True)
    )
    share = using[:, 200:].mean() / without[:, 200:].mean()
    assert share == pytest.approx(np.sqrt(1 - 0.8 ** (2 * lead)), abs=0.05)


@pytest.mark.parametrize("lead", [1, 3])
def test_an_observation_is_first_used_a_lead_later(lead):
    changed = GAUGES.copy()
    changed[500, 0] += 10
    before, after = (emos(each, lead_days=lead, recent_errors=True) for each in (GAUGES, changed))
    moved = (np.nan_to_num(before - after) != 0).any(axis=1)
    assert np.flatnonzero(moved[0])[0] == 500 + lead and not moved[1].any()
