"""Annual values and their trends."""

import numpy as np
import pytest
from support import daily

from biasflow.evaluation.trends import trend
from biasflow.series.aggregate import annual
from biasflow.series.record import Record


def of(values, test="mann_kendall"):
    return trend(2000 + np.arange(len(values)), np.array(values, dtype=float), test)


def test_a_steady_rise_with_a_missing_year():
    # Five values: S = 10 and its variance is 5 * 4 * 15 / 18.
    result = of([0, 2, 4, np.nan, 8, 10])
    assert result["z"] == pytest.approx(9 / np.sqrt(300 / 18))
    assert (result["slope_per_year"], result["first_year"], result["last_year"]) == (2, 2000, 2005)


@pytest.mark.parametrize("values", [[3], [np.nan] * 5])
def test_too_few_years_give_no_trend_and_a_reason(values):
    assert np.isnan(of(values)["p"])
    assert "fewer than 3" in of(values)["note"]


def test_a_negative_hamed_rao_variance_is_undefined():
    result = of([4, 7, 4, 10, 7, 10, 15, 7, 16, 10], "hamed_rao")
    assert np.isnan(result["p"])
    assert result["note"].startswith("undefined")


def test_pre_whitening_is_not_fooled_by_persistence():
    series = np.random.default_rng(0).normal(size=(200, 40))
    for year in range(1, 40):
        series[:, year] += 0.5 * series[:, year - 1]
    plain, whitened = (
        np.mean([of(s, t)["p"] < 0.05 for s in series]) for t in ("mann_kendall", "pre_whitening")
    )
    assert whitened < 0.1 < plain


def test_a_year_needs_four_fifths_of_every_month():
    values = np.ones(3 * 365 + 100)
    values[:6] = values[365 : 365 + 7] = np.nan
    years, totals = annual(Record.of(daily("2001-01-01", values)), total=True)
    assert years.tolist() == [2001, 2002, 2003, 2004]
    np.testing.assert_array_equal(totals[0, 0], [365, np.nan, 365, np.nan])
