"""The scores that can rank a study, and which of them does."""

from typing import NamedTuple

from biasflow.errors import InputError, listed
from biasflow.series.variables import VARIABLES
from biasflow.study import Study


class Metric(NamedTuple):
    name: str
    title: str
    # It compares distributions fold by fold, and so can judge replayed observations too.
    by_fold: bool = False
    # It has no units, and higher is better.
    skill: bool = False
    # Why it may put the raw model first although a correction did its work.
    blind_spot: str = ""

    @property
    def sign(self) -> int:
        """Times this, lower is better."""
        return -1 if self.skill else 1

    @property
    def baseline(self) -> str:
        """The series that stands for having no model."""
        return "baseline" if self.by_fold else "climatology"

    def units(self, study: Study) -> str:
        return "" if self.skill else VARIABLES[study["variable"]].shown_units

    def label(self, study: Study) -> str:
        title = self.title[0].upper() + self.title[1:]
        return title if self.skill else f"{title} ({self.units(study)})"


METRICS = {
    metric.name: metric
    for metric in (
        Metric("monthly_wasserstein", "monthly Wasserstein distance", by_fold=True),
        Metric("wasserstein", "Wasserstein distance", by_fold=True),
        Metric("bias", "size of the bias", by_fold=True),
        Metric("rmse", "RMSE", blind_spot="rewards a series that varies too little"),
        Metric("mae", "MAE", blind_spot="rewards a series that varies too little"),
        Metric(
            "rpss",
            "RPSS",
            skill=True,
            blind_spot="uses each series' own terciles, and so ignores bias",
        ),
        Metric("crps", "CRPS"),
    )
}
# The first of each kind is its default.
SUITED = {
    "projection": ("monthly_wasserstein", "wasserstein", "bias"),
    "reanalysis": ("monthly_wasserstein", "rmse", "mae", "wasserstein"),
    "seasonal": ("rpss", "wasserstein"),
    "ensemble": ("crps", "rmse", "mae", "wasserstein"),
}


def metric_of(study: Study) -> Metric:
    kind = study["kind"]
    name = study.get("ranking", {}).get("metric", SUITED[kind][0])
    if name not in SUITED[kind]:
        why = ", whose days are not the observed days" if kind == "projection" else ""
        raise InputError(
            f"ranking.metric: {name} cannot rank a study of kind "
            f"{kind}{why}. Use one of {listed(SUITED[kind])}."
        )
    return METRICS[name]
