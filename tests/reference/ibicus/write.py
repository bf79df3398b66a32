"""Write lez.csv: what ibicus makes of the Lez basin in 2070-2099, fitted on 1976-2005.

With ibicus installed:  PYTHONPATH=tests python tests/reference/ibicus/write.py
"""

from itertools import product
from pathlib import Path

import lez
import numpy as np
import pandas as pd
from ibicus import debias

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)


def summary(method, variable, model):
    rain = variable == "pr"
    name, scale, zero = ("pr", 86400, 0) if rain else ("tas", 1, 273.15)
    tool = debias.ISIMIP.from_variable(name)
    if method == "cdft":
        tool = debias.CDFt.from_variable(
            name,
            delta_shift="multiplicative" if rain else "additive",
            running_window_mode_over_years_of_cm_future=False,
        )
    spans = (("SAFRAN", 1976, 2005), (model, 1976, 2005), (model, 2070, 2099))
    gauge, *runs = (lez.series(*span)[variable] / scale + zero for span in spans)

    def corrected(run):
        three = {"time_obs": gauge, "time_cm_hist": runs[0], "time_cm_future": run}
        dates = {key: each["time"].values.astype("datetime64[D]") for key, each in three.items()}
        values = (each.values[:, None, None] for each in three.values())
        return (tool.apply(*values, **dates, progressbar=False).ravel() - zero) * scale

    past, future = map(corrected, runs)
    change = 100 * (future.mean() / past.mean() - 1) if rain else future.mean() - past.mean()
    row = {"method": method, "variable": variable, "model": model, "change": change}
    return row | dict(zip(LEVELS, np.quantile(future, LEVELS), strict=True))


np.random.seed(0)  # noqa: NPY002
rows = [summary(*case) for case in product(("cdft", "isimip"), ("pr", "tasmax"), lez.MODELS)]
pd.DataFrame(rows).round(3).to_csv(Path(__file__).with_name("lez.csv"), index=False)
