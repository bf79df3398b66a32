"""cdft and isimip beside ibicus, and mbcn beside xsdba, on 100 synthetic series with 30 years to
fit and 30 to correct. Both sides get the same groups and the same number of rotations."""

import logging
import warnings
from functools import partial

import numpy as np
import xarray as xr
import xsdba
from ibicus import debias
from measuring import cpu_seconds, verdict

import biasflow

SERIES, TARGET, ROTATIONS = 100, 3, 20
Inputs = list[xr.Dataset]  # observed, historical, simulated


def inputs() -> Inputs:
    rng, time = np.random.default_rng(0), xr.date_range("1981-01-01", "2010-12-31")
    season = 10 * np.sin(2 * np.pi * time.dayofyear.to_numpy() / 365)[:, None]
    shape, coords = (len(time), SERIES), {"time": time, "station": np.arange(SERIES)}

    def climate(warmth: float, wet: float) -> xr.Dataset:
        tasmax = season + rng.normal(warmth, 3, shape)
        fields = {
            "pr": rng.gamma(0.8, 5, shape) * (rng.random(shape) < wet),
            "tasmax": tasmax,
            "tasmin": tasmax - rng.gamma(9, 1, shape),
        }
        return xr.Dataset({name: (list(coords), each) for name, each in fields.items()}, coords)

    return [climate(20, 0.4), climate(18, 0.6), climate(21, 0.55)]


def ours(method: str, data: list, **options: object) -> object:
    return biasflow.correct(method, data[2], observed=data[0], historical=data[1], **options)


def with_ibicus(method: str, data: list[xr.DataArray]) -> object:
    rain, dates = data[0].name == "pr", data[0]["time"].values.astype("datetime64[D]")
    options = {"running_window_mode_over_years_of_cm_future": False} if method == "cdft" else {}
    kind = debias.CDFt if method == "cdft" else debias.ISIMIP
    tool = kind.from_variable("pr" if rain else "tas", running_window_step_length=31, **options)
    values = ((each / 86400 if rain else each + 273.15).values[..., None] for each in data)
    times = dict.fromkeys(("time_obs", "time_cm_hist", "time_cm_future"), dates)
    return tool.apply(*values, **times, progressbar=False)


def with_xsdba(data: Inputs) -> object:
    units = {"pr": "mm/d", "tasmax": "degC", "tasmin": "degC"}
    observed, historical, simulated = (
        xsdba.stack_variables(xr.Dataset({v: each[v].assign_attrs(units=units[v]) for v in units}))
        for each in data
    )
    fit = xsdba.MBCn.train(observed, historical, n_iter=ROTATIONS)
    return fit.adjust(simulated, observed, historical).values


def main() -> None:
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    data, cases = inputs(), {}
    for method in ("cdft", "isimip"):
        for variable in ("tasmax", "pr"):
            one = [each[variable] for each in data]
            own = partial(ours, method, one, group=31, group_step=31)
            cases[f"{method}, {variable}"] = own, "ibicus", partial(with_ibicus, method, one)
    own = partial(ours, "mbcn", data, group="none", iterations=ROTATIONS)
    cases["mbcn, three variables"] = own, "xsdba", partial(with_xsdba, data)
    for case, (own, peer, theirs) in cases.items():
        mine, other = cpu_seconds(own, 2), cpu_seconds(theirs, 1)
        print(
            f"{case}: {mine:.2f} CPU s ({peer} {other:.2f}): {other / mine:.1f}x, target {TARGET}x",
            verdict(other / mine >= TARGET),
            flush=True,
        )


if __name__ == "__main__":
    main()
