"""The paper's tables, and the held-out comparison that it lacks."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.evaluation.yearly import RAIN_EVENT
from biasflow.outputs.figures.taylor import taylor_points
from biasflow.papers import Table, published
from biasflow.scores.categorical import IDEAL
from biasflow.scores.taylor import relative_rmsd
from biasflow.series.aggregate import annual
from biasflow.series.record import mean

MODEL = "ERA5"
# The methods of Table 5, by the paper's names.
TESTED = {
    "PTF": "ptf_power",
    "DIST": "dist",
    "QUANT": "quant",
    "RQUANT": "rquant",
    "SSPLIN": "ssplin",
}
PROTOCOLS = {"in_sample": "on the calibration years", "held_out": "on held-out years"}
SIGNS = {"rise": 1, "fall": -1, "none": 0}
UNCLASSED = "not classed"


def tables(results: Results) -> Iterator[Table]:
    yield Table(
        "table1_2_stations",
        "Tables 1-2. The stations, their mean annual rain in these inputs, and the De Martonne "
        "climate that the paper gives them.",
        station_table(results),
    )
    threshold = results.study["scores"].get("thresholds", [RAIN_EVENT])[0]
    yield Table(
        "table4_raw_scores",
        f"Table 4. Scores of raw ERA5 for days of {threshold:g} mm or more, sorted by the mean of "
        "their seven squared departures from the ideal values.",
        raw_scores(results),
    )
    for protocol, name, title in (
        ("in_sample", "table5_change_signs", "Table 5."),
        ("held_out", "table5_held_out", "Beside Table 5:"),
    ):
        yield Table(
            name,
            f"{title} Rise (1), fall (-1) or no change (0) of each score after correction, "
            f"{PROTOCOLS[protocol]}, by a paired bootstrap over years at the 5% level.",
            change_signs(results, protocol),
        )
    yield Table(
        "method_order",
        "Beside Fig. 2: each method's distance from the gauge in the Taylor diagram (the centred "
        "RMSD over the gauge's standard deviation) and from the ideal scores of Table 4, as means "
        "of the stations. Lower is better.",
        method_order(results),
    )


def named(results: Results, table: pd.DataFrame) -> pd.DataFrame:
    """A table indexed by station and perhaps more, with those as columns and the station's name."""
    table = table.reset_index().rename_axis(columns=None)
    table.insert(1, "name", table["station"].map(results.stations.set_index("id")["name"]))
    return table


def station_table(results: Results) -> pd.DataFrame:
    climates = published("iran_era5", "stations").set_index("station")["de_martonne_climate"]
    return results.stations.rename(columns={"id": "station"}).assign(
        annual_mm=mean(annual(results.observed, total=True)[1], axis=(1, 2)),
        climate=results.stations["name"].map(climates).fillna(UNCLASSED),
    )


def raw_scores(results: Results) -> pd.DataFrame:
    metrics = [*IDEAL, "distance_from_ideal"]
    rows = pd.concat(results.score(m, "in_sample", model=MODEL, method="raw") for m in metrics)
    table = rows.pivot(index="station", columns="metric", values="value").reindex(columns=metrics)
    return named(results, table.sort_values("distance_from_ideal"))


def tested_changes(results: Results, protocol: str) -> pd.DataFrame:
    """The rows of changes.csv behind Table 5."""
    rows = results.table("changes")
    wanted = {"model": [MODEL], "protocol": [protocol], "subset": ["all"]}
    wanted |= {"method": list(TESTED.values()), "metric": list(IDEAL)}
    return rows[rows[list(wanted)].isin(wanted).all(axis=1)]


def change_signs(results: Results, protocol: str) -> pd.DataFrame:
    rows = tested_changes(results, protocol)
    rows = rows.assign(sign=rows["verdict"].map(SIGNS))
    table = rows.pivot(index=["station", "method"], columns="metric", values="sign")
    order = pd.MultiIndex.from_product(
        [results.stations["id"], TESTED.values()], names=table.index.names
    )
    return named(results, table.reindex(order, columns=list(IDEAL)).astype("Int64"))


def method_order(results: Results) -> pd.DataFrame:
    table = pd.DataFrame(index=pd.Index(results.methods(MODEL), name="method"))
    for protocol in PROTOCOLS:
        points = taylor_points(results, MODEL, protocol)
        points["value"] = relative_rmsd(*points[["sd_ratio", "correlation"]].to_numpy().T)
        ideal = results.score("distance_from_ideal", protocol, model=MODEL)
        for name, rows in (("taylor_distance", points), ("distance_from_ideal", ideal)):
            values = rows.pivot(index="station", columns="method", values="value")
            # Only stations that every method has, or the means would not compare.
            table[f"{protocol}_{name}"] = values.filter(list(table.index)).dropna().mean()
    return table.sort_values("held_out_taylor_distance").reset_index()
