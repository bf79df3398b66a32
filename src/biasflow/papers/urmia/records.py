"""What the paper prints of its gauges, beside IRIMO's monthly records. These lack Takab."""

from collections.abc import Iterator

from biasflow.papers import Claim, Number, PlaceClaim, annual_rain, in_order, published
from biasflow.papers.luck import Luck, before
from biasflow.papers.urmia.basin import basin_mean
from biasflow.papers.urmia.future import DRIEST, WETTEST
from biasflow.series.record import Record

YEARS = 1990, 2014


def quoted(quantity: str) -> float:
    return published("urmia", "text_results").set_index("quantity")["value"][quantity]


def numbers(gauges: dict[str, Record]) -> Iterator[Number]:
    rain, item = annual_rain("urmia", gauges["pr"], *YEARS), "annual rain in 1990-2014 (mm)"
    basin = basin_mean(rain).mean()
    printed = quoted("observed_annual_precipitation")
    yield Number("Text", f"Basin's {item}", printed, basin, "Ours lacks Takab.")
    near = published("urmia", "projections").iloc[0]
    for name, ours in rain.mean().items():
        future = near.get(f"{str(name).lower()}_mm")
        note = (
            f"The paper prints only a projection: {future:g} for SSP1-2.6 in 2026-2050."
            if future
            else ""
        )
        yield Number("Text", f"{name}'s {item}", "", ours, note)


def claims(gauges: dict[str, Record]) -> Iterator[Claim]:
    rain, printed = (
        annual_rain("urmia", gauges["pr"], *YEARS),
        quoted("observed_annual_precipitation"),
    )
    luck = Luck.drawn(rain.index)
    basin, means = luck.means(basin_mean(rain).to_frame("basin")), luck.means(rain)
    evidence = f"Six of its seven stations had {luck.text(basin['basin'], 0)} mm."
    yield PlaceClaim(
        f"The basin had {printed:g} mm of rain a year in 1990-2014.",
        *luck.near(basin, printed, evidence),
    )
    evidence = f"Means in mm: {in_order(means.iloc[0].sort_values(), 0)}."
    for name, end, errors in ((WETTEST, "wettest", -means), (DRIEST, "driest", means)):
        yield PlaceClaim(
            f"{name} is the {end} station.", *luck.ahead(errors, before([name], means), 0, evidence)
        )
