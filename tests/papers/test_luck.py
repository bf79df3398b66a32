"""Verdicts on data whose truth is known."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from biasflow.papers.luck import Luck, before

LUCK = Luck.drawn(range(20))


def means(seed, *true):
    return LUCK.means(pd.DataFrame(np.random.default_rng(seed).normal(true, 1, (20, len(true)))))


def test_the_margin_is_students():
    years = np.random.default_rng(0).normal(size=20)
    wanted = stats.t.ppf(0.975, 19) * stats.sem(years)
    assert LUCK.margin(LUCK.means(pd.DataFrame(years))).item() == pytest.approx(wanted, rel=0.06)


@pytest.mark.parametrize("count", [1, 6])
def test_noise_alone_seldom_gives_a_verdict(count):
    found = Counter(LUCK.positive(means(seed, *[0] * count), "")[0] for seed in range(300))
    assert found[True] <= 15 and found[False] <= 15  # 2.5% of 300 is 7.5


def test_a_clear_effect_is_found_and_one_counterexample_is_enough():
    assert LUCK.positive(means(0, 2, 2, 2), "")[0] is True
    assert LUCK.positive(means(0, 2, 2, -2), "")[0] is False
    assert LUCK.positive(means(0, 2, 2, 2), "", tie=3)[0] is None


@pytest.mark.parametrize(("true", "holds"), [(10, True), (12.2, None), (14, False), (0, False)])
def test_a_printed_number_is_borne_out_within_a_fifth(true, holds):
    drawn = means(0, 0)
    assert LUCK.near(drawn - drawn.iloc[0] + true, 10, "")[0] is holds


def test_two_years_or_an_absent_method_decide_nothing():
    luck = Luck.drawn([1, 2])
    errors = luck.means(pd.DataFrame({"a": [1, 1.1], "b": [9, 9.2]}, [1, 2]))
    assert luck.ahead(errors, before(["a"], errors), 2, "") == (None, "a leads b by 8.05.")
    assert "do not give the scores" in luck.ahead(errors, [("c", "a")], 2, "")[1]
