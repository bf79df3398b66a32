"""False findings and power of the ranking, on generated records whose truth is known.

Every station is an independent trial. It needs tests/ on PYTHONPATH, as `make bench` has it.
"""

import numpy as np
from generated import DAYS, EACH_YEAR, FOLDS, SPLIT, Unfitted, false_alarms, rain

from biasflow.evaluation.ranking.table import ranking_table

TRIALS = 1000
NAMES = ["raw", *"abcde"]


def found(results: Unfitted) -> float:
    """The share of trials in which the raw model is called clearly worse than the best."""
    rows = ranking_table(results).query("scope == 'station' and method == 'raw'")
    return float((rows["tied_with_best"] == "no").mean())


def projections(validation: dict, faults: list[float], shared: bool) -> Unfitted:
    """With `shared`, the series have the same weather, as corrections of one model do."""
    series = {
        name: fault * rain(seed, TRIALS) * 0.3 + fault * 0.7 * rain(9 if shared else seed, TRIALS)
        for seed, (name, fault) in enumerate(zip(NAMES, faults, strict=True), start=1)
    }
    return Unfitted(
        "projection",
        0.3 * rain(0, TRIALS) + 0.7 * rain(10 if shared else 0, TRIALS),
        series,
        validation,
    )


def forecasts(years: int, sizes: list[float]) -> Unfitted:
    """Errors that persist for about a week."""
    rng, truth = np.random.default_rng(0), rain(0, TRIALS, years)
    noise = rng.normal(size=(len(sizes), TRIALS, 1, years * DAYS + 6))
    errors = np.lib.stride_tricks.sliding_window_view(noise, 7, axis=-1).mean(axis=-1)
    series = {name: truth + size * e for name, size, e in zip(NAMES, sizes, errors, strict=True)}
    return Unfitted("ensemble", truth, series)


if __name__ == "__main__":
    print("| record | false findings | raw found to be worse |\n|---|---|---|")
    schemes = {"5 folds": FOLDS, "10 folds": FOLDS | {"folds": 10}, "each year": EACH_YEAR}
    for name, validation in (schemes | {"split": SPLIT}).items():
        false = [
            false_alarms(ranking_table(projections(validation, [fault] * 6, shared=False)))
            for fault in (1, 2)
        ]
        power = [found(projections(validation, [f, *[1] * 5], shared=True)) for f in (1.5, 2)]
        shares = "{:.1%}, {:.1%} | {:.0%}, {:.0%}".format(*false, *power)
        print(f"| projection, {name} | {shares} |")
    for years in (6, 12, 36):
        false = false_alarms(ranking_table(forecasts(years, [1] * 6)))
        power = [found(forecasts(years, [size, *[1] * 5])) for size in (1.25, 1.5)]
        print(f"| {years * DAYS} daily forecasts | {false:.1%} | {power[0]:.0%}, {power[1]:.0%} |")
