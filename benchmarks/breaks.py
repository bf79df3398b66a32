"""How often the homogeneity test reports a break in generated records, with and without one."""

import numpy as np

from biasflow.inputs.quality.homogeneity import breaks
from biasflow.series.dates import Dates
from biasflow.series.record import Record
from biasflow.series.variables import VARIABLES

NETWORKS, GAUGES = 200, 10


def network(seed: int, years: int, rain: bool, trend: float, step: float, stepped: int) -> Record:
    """Monthly values of gauges that share half their variance; a year's correlation is 0.2."""
    rng = np.random.default_rng(seed)
    annual = rng.normal(size=(GAUGES + 1, years))
    for year in range(1, years):
        annual[:, year] += 0.2 * annual[:, year - 1]
    noise = np.repeat(annual, 12, axis=1) / 3 + rng.normal(size=(GAUGES + 1, 12 * years)) / 2
    noise = (noise[1:] + noise[0]) / 2**0.5
    time = np.arange(12 * years) / 12
    change = (
        trend * time / 10 + step * (time >= years // 3) * (np.arange(GAUGES) < stepped)[:, None]
    )
    season = np.cos(2 * np.pi * time)
    values = np.exp(noise + season + change) if rain else 1.5 * noise - 10 * season + change
    dates = Dates.of_years(1961, 1960 + years)
    return Record(values[:, None], dates[dates.day == 1], tuple(map(str, range(GAUGES))))


CASES = {
    "rain, no break": (True, 0, 0, 0),
    "rain, falling 5% a decade": (True, -0.05, 0, 0),
    "temperature, no break": (False, 0, 0, 0),
    "temperature, rising 0.3 °C a decade": (False, 0.3, 0, 0),
    "rain doubles at all gauges": (True, 0, np.log(2), GAUGES),
    "rain doubles at one gauge": (True, 0, np.log(2), 1),
    "one gauge steps by 1.5 °C, under that warming": (False, 0.3, 1.5, 1),
}

if __name__ == "__main__":
    print("| record | 25 years | 50 years |\n|---|---|---|")
    for name, (rain, trend, step, stepped) in CASES.items():
        shares = []
        for years in (25, 50):
            records = (network(n, years, rain, trend, step, stepped) for n in range(NETWORKS))
            found = [
                int(station)
                for each in records
                for station in breaks(each, variable=VARIABLES["pr" if rain else "tas"])
            ]
            counted = stepped or GAUGES
            shares.append(sum(station < counted for station in found) / (NETWORKS * counted))
        print(f"| {name} | {shares[0]:.1%} | {shares[1]:.1%} |")
