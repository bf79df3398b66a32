"""The paper's tables, and the held-out comparison that it lacks."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.evaluation.yearly import RAIN_EVENT
from biasflow.outputs.figures.style import annual_label
from biasflow.outputs.figures.taylor import taylor_points
from biasflow.papers import Table, on_example, published
from biasflow.papers.layouts import beside, flat, texts
from biasflow.scores.categorical import IDEAL
from biasflow.scores.taylor import relative_rmsd
from biasflow.series.aggregate import annual
from biasflow.series.record import mean
from biasflow.study.names import label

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
HEADINGS = {score: score.upper() for score in IDEAL} | {
    "frequency_bias": "BIAS",
    "distance_from_ideal": "Distance",
}


def printed(table: str) -> pd.DataFrame:
    """A printed table by station, with our names for its scores."""
    return published("iran_era5", table).rename(columns={"bias": "frequency_bias"})


def by_name(table: pd.DataFrame, *more: str) -> pd.DataFrame:
    return table.drop_duplicates(["name", *more]).set_index(["name", *more])


def tables(results: Results) -> Iterator[Table]:
    stations = station_table(results)
    yield Table(
        "table1_2_stations",
        "Tables 1-2. The stations and their mean rain."
        + " The De Martonne climates are those that the paper gives." * (not on_example(results)),
        stations,
        stations_layout(results, stations),
    )
    threshold, raw = results.study["scores"].get("thresholds", [RAIN_EVENT])[0], raw_scores(results)
    theirs = printed("table4_raw_scores").set_index("station")
    decimals = dict.fromkeys(HEADINGS, 3)
    cells = beside(results, texts(by_name(raw), decimals), texts(theirs, decimals))
    yield Table(
        "table4_raw_scores",
        f"Table 4. Scores of the raw reanalysis for days of {threshold:g} mm or more. The distance "
        "is the mean squared departure of the seven scores from their ideal values.",
        raw,
        flat(cells.rename(columns=HEADINGS), "Station"),
    )
    for protocol, name, title in (
        ("in_sample", "table5_change_signs", "Table 5. How"),
        ("held_out", "table5_held_out", "How"),
    ):
        signs = change_signs(results, protocol)
        yield Table(
            name,
            f"{title} each score changes after correction, {PROTOCOLS[protocol]}: a rise (+), a "
            "fall (−) or no significant change (0), at the 5% level.",
            signs,
            table5_layout(results, signs, protocol),
        )
    yield Table(
        "method_ranks",
        "Our summary of the paper's measures, on the calibration years. At each station they are "
        "ranked by correlation, by centred RMSD, by how near the ratio of standard deviations is "
        "to 1, and by the distance of the seven event scores. These are the mean ranks; 1 is best.",
        method_ranks(results, "in_sample").reset_index(),
    )
    yield Table(
        "method_order",
        "Each method's distance from the gauge in the Taylor diagram, and from the ideal event "
        "scores, as means of the stations. Lower is better.",
        method_order(results),
    )


def stations_layout(results: Results, stations: pd.DataFrame) -> pd.DataFrame:
    columns = {"lon": "Longitude", "lat": "Latitude", "elevation": "Elevation (m)"}
    columns |= {"annual_mm": annual_label(results), "climate": "Climate"}
    ours = texts(by_name(stations), {"lon": 2, "lat": 2, "elevation": 0, "annual_mm": 0})
    theirs = printed("stations").set_index("station")["mean_annual_precip_mm"].to_frame("annual_mm")
    cells = beside(results, ours.assign(climate=by_name(stations)["climate"]), texts(theirs, 0))
    cells = cells.drop(columns=["climate"] * on_example(results))
    return flat(cells.rename(columns=columns), "Station")


def table5_layout(results: Results, signs: pd.DataFrame, protocol: str) -> pd.DataFrame:
    def marks(rows: pd.DataFrame) -> pd.DataFrame:
        table = by_name(rows, "method")[list(IDEAL)].astype(object)
        return table.map({1: "+", -1: "−", 0: "0"}.get, "ignore").rename(label, level="method")

    theirs = printed("table5_change_signs").replace({"method": TESTED})
    theirs = marks(theirs.rename(columns={"station": "name"}))
    cells = beside(results, marks(signs), theirs if protocol == "in_sample" else theirs[:0])
    return flat(cells.rename(columns=HEADINGS), "Station", "Method")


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
    rows = pd.concat(
        results.score(m, "in_sample", model=results.models[0], method="raw") for m in metrics
    )
    table = rows.pivot(index="station", columns="metric", values="value").reindex(columns=metrics)
    return named(results, table.sort_values("distance_from_ideal"))


def tested_changes(results: Results, protocol: str) -> pd.DataFrame:
    """The rows of changes.csv behind Table 5."""
    rows = results.table("changes")
    wanted = {"model": [results.models[0]], "protocol": [protocol], "subset": ["all"]}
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
    table = pd.DataFrame(index=pd.Index(results.methods(results.models[0]), name="method"))
    for protocol in PROTOCOLS:
        points = taylor_points(results, results.models[0], protocol)
        points["value"] = relative_rmsd(*points[["sd_ratio", "correlation"]].to_numpy().T)
        ideal = results.score("distance_from_ideal", protocol, model=results.models[0])
        for name, rows in (("taylor_distance", points), ("distance_from_ideal", ideal)):
            values = rows.pivot(index="station", columns="method", values="value")
            # Only stations that every method has, or the means would not compare.
            table[f"{protocol}_{name}"] = values.filter(list(table.index)).dropna().mean()
    return table.sort_values("held_out_taylor_distance").reset_index()


def method_ranks(results: Results, protocol: str) -> pd.DataFrame:
    """The mean rank over the stations by each measure, and their mean, best first.

    Scores are compared to the paper's three decimals.
    """
    model = results.models[0]
    points = taylor_points(results, model, protocol).set_index(["station", "method"])
    events = results.score("distance_from_ideal", protocol, model=model)
    errors = pd.DataFrame(
        {
            "correlation": -points["correlation"],
            "centred_rmsd": relative_rmsd(points["sd_ratio"], points["correlation"]),
            "sd_ratio": (points["sd_ratio"] - 1).abs(),
        }
    ).join(events.set_index(["station", "method"])["value"].rename("event_scores"))
    methods = errors.index.get_level_values("method")
    errors = errors[methods != "raw"].dropna()
    count = errors.groupby("station")["correlation"].transform("size")
    complete = errors[count == count.max()].round(3)
    ranks = complete.groupby("station").rank().groupby("method").mean()
    return ranks.assign(mean_rank=ranks.mean(axis=1)).sort_values("mean_rank")
