"""The monthly statistics of SWAT+'s weather generator, as its manual defines them."""

import numpy as np

from biasflow.outputs.export.swat import Files
from biasflow.scores.evapotranspiration import WIND_AT_2_M, vapour_pressure
from biasflow.series.dates import Dates
from biasflow.series.humidity import dew_point
from biasflow.series.record import Floats, mean
from biasflow.series.sun import sun
from biasflow.series.variables import MJ_A_DAY

COLUMNS = (
    "tmp_max_ave", "tmp_min_ave", "tmp_max_sd", "tmp_min_sd", "pcp_ave", "pcp_sd", "pcp_skew",
    "wet_dry", "wet_wet", "pcp_days", "pcp_hhr", "slr_ave", "dew_ave", "wnd_ave",
)  # fmt: skip
HALF_HOUR = (0.5 / 24) ** (1 / 3)
# By the kind of file that would give it. No file gives the first.
ESTIMATES = {
    "": "pcp_hhr is 0.275 of the wettest day (India Meteorological Department's one-third rule)",
    "slr": "slr_ave is from the range of temperature (FAO-56, equation 50)",
    "hmd": "dew_ave is the minimum temperature (FAO-56, equation 48)",
    "wnd": "wnd_ave is 2 m/s at 2 m (FAO-56, chapter 3)",
}


def generator_rows(files: Files, member: int, latitudes: Floats) -> tuple[Floats, list[int], str]:
    """By station, month and column; each station's years of rain; and what is estimated."""
    first = min(records[0].dates.year[0] for records in files.values())
    dates = Dates.of_years(first, max(records[0].dates.year[-1] for records in files.values()))
    days = {
        kind: [each.on(dates).values[:, min(member, len(each.members) - 1)] for each in records]
        for kind, records in files.items()
    }
    (rain,), (high, low) = days["pcp"], days["tmp"]
    estimated = 0.16 * np.sqrt(high - low) * sun(latitudes, dates)[0] / MJ_A_DAY
    radiation = days.get("slr", [estimated])[0]
    wind, dew = days.get("wnd", [np.full_like(rain, 2 / WIND_AT_2_M)])[0], low
    if "hmd" in days:
        air = {"tasmax": high, "tasmin": low, "hurs": 100 * days["hmd"][0]}
        dew = dew_point(vapour_pressure(air, np.zeros(1)))
    wet = np.sign(rain)
    before = np.pad(wet[:, :-1], ((0, 0), (1, 0)), constant_values=np.nan)
    after_dry, after_wet = (np.where(before == state, wet, np.nan) for state in (0, 1))
    months = []
    for inside in (dates.month == month for month in range(1, 13)):
        length, own = inside.sum() / (dates.year[-1] - first + 1), rain[:, inside]
        months.append([
            *(mean(each[:, inside]) for each in (high, low)),
            *(spread_and_skew(each[:, inside])[0] for each in (high, low)),
            length * mean(own),
            *spread_and_skew(own),
            *(np.nan_to_num(mean(each[:, inside])) for each in (after_dry, after_wet)),
            length * mean(wet[:, inside]),
            HALF_HOUR * np.fmax.reduce(own, axis=1),
            *(mean(each[:, inside]) for each in (radiation, dew, wind)),
        ])  # fmt: skip
    years = np.maximum(np.rint((~np.isnan(rain)).sum(axis=1) / 365.25), 1).astype(int).tolist()
    rules = "; ".join(rule for kind, rule in ESTIMATES.items() if kind not in files)
    return np.transpose(months, (2, 0, 1)), years, f"Estimated: {rules}."


def spread_and_skew(values: Floats) -> tuple[Floats, Floats]:
    """Of each row's sample. Dry days count, and a rainless month has no skew."""
    count, off = (~np.isnan(values)).sum(axis=1), values - mean(values)[:, None]
    with np.errstate(invalid="ignore", divide="ignore"):
        spread = np.sqrt(mean(off**2) * count / (count - 1))
        skew = mean(off**3) * count**2 / ((count - 1) * (count - 2) * spread**3)
    return spread, np.where(spread == 0, 0, skew)
