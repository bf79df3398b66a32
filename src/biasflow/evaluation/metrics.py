"""The metrics that rank a study and fill its scorecard, and all that differs between them."""

from functools import partial
from math import inf
from typing import NamedTuple

from biasflow.evaluation import properties as of
from biasflow.evaluation.properties import Measure, measure
from biasflow.study import Study, kind_of, variable_of


class Metric(NamedTuple):
    name: str
    title: str
    # For a metric that compares a property of two records, fold by fold. Without one, it pairs
    # each forecast with its observation.
    measure: Measure | None = None
    # Its place on the scorecard, if it has one, and its heading there.
    aspect: str = ""
    heading: str = ""
    # A loss matters if it exceeds this, or the variable's own margin. None stands for a tenth of
    # the gauge's value.
    margin: float | None = None
    # For a variable that changes by a ratio, and for another; {} stands for the variable's own.
    in_units: tuple[str, str] = ("{}", "{}")
    # Higher is better.
    skill: bool = False
    # Why it may put the raw model first although a correction did its work.
    blind_spot: str = ""

    @property
    def by_fold(self) -> bool:
        """Whether it can judge replayed observations too."""
        return self.measure is not None

    @property
    def sign(self) -> int:
        """Times this, lower is better."""
        return -1 if self.skill else 1

    @property
    def least(self) -> float:
        """The lowest value of an error. An unbiased estimate may fall below 0."""
        return -inf if self.measure is of.cramer_distance else 0

    @property
    def baseline(self) -> str:
        """The series that stands for having no model."""
        return "baseline" if self.by_fold else "climatology"

    def units(self, study: Study) -> str:
        variable = variable_of(study)
        return self.in_units[not variable.ratio].format(variable.shown_units)

    def label(self, study: Study) -> str:
        title = self.title[0].upper() + self.title[1:]
        return f"{title} ({units})" if (units := self.units(study)) else title


PLAIN, DAYS = ("", ""), ("days", "days")
TOO_SMOOTH = "rewards a series that varies too little"
IGNORES_BIAS = "uses each series' own terciles, and so ignores bias"
HIGHEST, LOWEST = (measure(partial(of.yearly_quantile, share=share)) for share in (0.99, 0.01))
DRY, WET = (measure(partial(of.spells, wet=wet), of.spell_length) for wet in (False, True))
SPREAD = measure(of.yearly_moments, of.deviation)
# In the order of the scorecard, whose aspects follow VALUE (Maraun et al. 2015, Earth's Future 3).
ROWS = (
    Metric("monthly_cramer", "monthly Cramér distance", of.cramer_distance, "distribution",
           "values in each month", 0),
    Metric("monthly_wasserstein", "monthly Wasserstein distance", of.in_a_month, "distribution",
           "monthly quantiles", 0),
    Metric("wasserstein", "Wasserstein distance", of.distribution),
    Metric("bias", "size of the bias", measure(of.amounts), "distribution", "mean"),
    Metric("total_bias", "total", measure(of.amounts), "total"),
    Metric("annual_cycle_shape_error", "annual cycle", of.annual_cycle, "seasons",
           in_units=("%", "{}")),
    Metric("yearly_p99_bias", "highest values", HIGHEST, "extremes"),
    Metric("yearly_p01_bias", "lowest values", LOWEST, "extremes"),
    Metric("wet_day_bias", "share of wet days", measure(of.wet_days), "spells", in_units=PLAIN),
    Metric("dry_spell_bias", "dry spells", DRY, "spells", in_units=DAYS),
    Metric("wet_spell_bias", "wet spells", WET, "spells", in_units=DAYS),
    Metric("persistence_bias", "persistence", measure(of.persistence), "spells", "", 0.1, PLAIN),
    Metric("interannual_sd_bias", "spread of years", SPREAD, "variability"),
    Metric("station_correlation_bias", "stations together", None, "basin", "", 0.05, PLAIN),
    Metric("basin_1day_max_bias", "basin's highest day", None, "basin", in_units=("%", "{}")),
    Metric("basin_5day_max_bias", "basin's highest 5 days", None, "basin", in_units=("%", "{}")),
    Metric("anomaly_correlation", "timing", None, "timing", "", 0.1, PLAIN, skill=True),
    Metric("rpss", "RPSS", None, "skill", "", 0.05, PLAIN, skill=True, blind_spot=IGNORES_BIAS),
    Metric("crps", "CRPS", None, "skill", margin=0),
    Metric("rmse", "RMSE", blind_spot=TOO_SMOOTH),
    Metric("mae", "MAE", blind_spot=TOO_SMOOTH),
    Metric("change_alteration", "projected change", None, "change", in_units=("points", "{}")),
)  # fmt: skip
METRICS = {metric.name: metric for metric in ROWS}


def metric_of(study: Study) -> Metric:
    """The one that ranks it."""
    return METRICS[study.get("ranking", {}).get("metric", kind_of(study).scores[0])]
