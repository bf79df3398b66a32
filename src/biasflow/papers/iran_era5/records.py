"""The stations' rain in Tables 1-2, beside IRIMO's monthly records. These lack Sari, and 2019."""

from collections.abc import Iterator

import pandas as pd

from biasflow.papers import Claim, Number, PlaceClaim, annual_rain, published
from biasflow.papers.luck import ALIKE, Luck
from biasflow.series.record import Record


def both(gauges: dict[str, Record]) -> tuple[pd.DataFrame, pd.Series]:
    rain = annual_rain("iran_era5", gauges["pr"], 1989, 2019)
    printed = published("iran_era5", "stations").set_index("station")["mean_annual_precip_mm"]
    return rain, printed[rain.columns]


def numbers(gauges: dict[str, Record]) -> Iterator[Number]:
    rain, printed = both(gauges)
    for name, value in printed.items():
        note = f"{rain[name].count()} complete years."
        yield Number("Tables 1-2", f"{name}'s annual rain (mm)", value, rain[name].mean(), note)


def claims(gauges: dict[str, Record]) -> Iterator[Claim]:
    rain, printed = both(gauges)
    luck, gaps = Luck.drawn(rain.index), (rain.mean() / printed - 1).abs()
    evidence = (
        f"At nine of its ten stations ours differs by {gaps.median():.0%} in the median, and by "
        f"{gaps.max():.0%} at {gaps.idxmax()}. Within {ALIKE:.0%} counts as alike."
    )
    text = "The stations have the annual rain of Tables 1-2."
    yield PlaceClaim(text, *luck.near(luck.means(rain), printed, evidence))
