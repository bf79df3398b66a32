from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from biasflow.papers.gorganrud.cells import tercile_scores
from biasflow.papers.gorganrud.claims import PRINTED, printed_checks
from biasflow.papers.gorganrud.tables import layout, printed, raw_and_best
from biasflow.scores.terciles import Hindcast, rocss, rps, skill


def test_the_printed_stars_fit_days_and_a_column_is_repeated():
    years, days, first, second, raw = printed_checks()
    assert (years.holds, days.holds, first.holds, second.holds, raw.holds) == (0, 1, 0, 0, 0)
    assert "mark 152 of 216" in years.evidence
    assert "marks 17 at most" in years.evidence
    assert "191 of the 192" in days.evidence
    assert "lead 0, Nov-Jan and lead 1, Nov-Dec" in first.evidence
    assert "3 cells" in raw.evidence


def test_the_best_is_raw_on_a_tie_and_climatology_without_skill():
    rows = pd.DataFrame(
        [
            ("a", "raw", 0.1, 0.34, np.nan),
            ("b", "raw", 0.5, 0.02, np.nan),
            ("c", "raw", -0.2, 0.8, np.nan),
            ("a", "eqm", 0.3, 0.11, 0.07),
            ("b", "eqm", 0.5, 0.02, 1.0),
            ("c", "eqm", -0.1, 0.66, 0.01),
        ],
        columns=["station", "method", "value", "p", "gain_p"],
    ).assign(model="lead1", subset="Nov", metric="rocss_below", protocol="held_out", years=27)
    stations = pd.DataFrame({"id": list("abc"), "name": list("ABC")})
    results = SimpleNamespace(study={"seasons": {"Nov": [11]}}, stations=stations, models=["lead1"])
    table = raw_and_best(results, rows, "rocss_below")
    assert table["best_method"].tolist() == ["EQM", "Raw", "Climatology"]
    assert table["best_stars"].tolist() == [1, 0, pd.NA]
    assert table["raw_stars"].tolist() == [0, 2, 0]
    assert table["raw_stars_by_days"].tolist() == [2, 2, 0]


def test_the_tables_have_the_papers_layout():
    below, above = (layout(printed(metric), "rocss") for metric in PRINTED.values())
    assert below.shape == above.shape == (36, 6)
    assert above.loc[(0, "Arazkuseh")].tolist() == [
        "0.25**", "0.37** EQM", "0.14**", "0.16 GPQM, PQM", "0.03", "0.05 GPQM",
    ]  # fmt: skip
    assert above.loc[(0, "Taghiabad"), "Nov-Jan"].tolist() == ["-0.11", "Climatology"]


def test_a_draw_of_tercile_scores_is_the_score_of_those_years_repeated():
    rng, times = np.random.default_rng(0), np.array([2, 0, 1, 3, 1, 1, 0, 2, 1])
    years = Hindcast(rng.multinomial(9, [1 / 3] * 3, 9), np.arange(9) % 3, np.ones((9, 3), int))
    counts, observed, reference = (np.repeat(each, times, axis=0) for each in years)
    drawn = tercile_scores(years, times[:, None].astype(float))
    assert drawn["rpss"] == pytest.approx(skill(rps(counts, observed), rps(reference, observed))[0])
    assert drawn["rocss_above"] == pytest.approx(rocss(counts[:, 2] / 9, observed == 2).value)
