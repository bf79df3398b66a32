"""The kinds of study. All that differs between them stands in their rows."""

from typing import NamedTuple


class Kind(NamedTuple):
    # The scores that can rank it, the default first.
    scores: tuple[str, ...]
    # The tables that it gets beyond those of every study.
    tables: tuple[str, ...]
    # The model's dates are the observed ones. If not, it runs freely, and may have a future.
    paired: bool = True
    # It is a string of ensembles that are issued one by one, and no continuous record.
    forecast: bool = False
    # It forecasts the means of seasons, once a year, and is judged on their terciles.
    by_season: bool = False
    # The scorecard's metric of whether it follows the observed weather.
    skill: str = ""

    @property
    def day_by_day(self) -> bool:
        """Whether each of its days stands for the observed day."""
        return self.paired and not self.by_season

    @property
    def daily_forecast(self) -> bool:
        return self.forecast and not self.by_season

    @property
    def observed_weather(self) -> bool:
        """Whether it is one continuous record of the weather that took place."""
        return self.paired and not self.forecast


KINDS = {
    "projection": Kind(
        ("monthly_cramer", "monthly_wasserstein", "wasserstein", "bias"),
        ("projected_change", "projected_indices", "basin_years", "basin_trends"),
        paired=False,
    ),
    "reanalysis": Kind(
        ("monthly_cramer", "monthly_wasserstein", "rmse", "mae", "wasserstein"),
        ("changes",),
        skill="anomaly_correlation",
    ),
    "seasonal": Kind(
        ("rpss", "wasserstein"),
        ("tercile_skill", "tercile_hindcast"),
        forecast=True,
        by_season=True,
        skill="rpss",
    ),
    "ensemble": Kind(
        ("crps", "rmse", "mae", "wasserstein"), ("histograms",), forecast=True, skill="crps"
    ),
}
