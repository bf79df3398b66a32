"""What a user should know before any download starts."""

import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from biasflow.errors import listed
from biasflow.inputs.sources.estimates import Estimate, estimate
from biasflow.series.variables import VARIABLES
from biasflow.study import Input, Order, Study
from biasflow.study.accounts import HOW_TO_GET_ONE, ecmwf_token
from biasflow.study.credit import STAND_INS
from biasflow.study.download_requests import public_ids, requests_by_input, requests_of
from biasflow.study.export import check_positions, needs_positions


def needs_account(order: Order) -> bool:
    return order["source"] == "tigge" or order.get("via") == "cds"


def lacks_account(study: Study) -> bool:
    waiting = (order for file, order in requests_of(study).items() if not Path(file).exists())
    return any(map(needs_account, waiting)) and not ecmwf_token()


def add_notices(study: Study) -> None:
    """Give a study its `notices`, and `waiting` if it cannot run without the user's gauges."""
    if needs_positions(study) and "grid" not in study:
        from biasflow.inputs.readers.stations import read_stations

        check_positions(study, read_stations(study["stations"]))
    notices = list(study.get("notices", ()))
    for spec, orders in requests_by_input(study):
        order = next(iter(orders.values()))
        if order["source"] == "gauges":
            notices += gauge_notices(study, spec)
        elif order["source"] == "era5" and "via" not in spec and order["via"] == "open_meteo":
            notices.append(
                "No ECMWF token was found, so ERA5 comes from Open-Meteo, which rounds each hour "
                "to 0.1 mm and is for non-commercial use."
            )
        elif needs_account(order) and not ecmwf_token():
            name = order["source"].upper()
            notices.append(
                f"Downloading {name} needs an ECMWF account, and no token was found. "
                f"{HOW_TO_GET_ONE}"
            )
    if notices:
        study["notices"] = list(dict.fromkeys(notices))


def gauge_notices(study: Study, spec: Input) -> list[str]:
    from biasflow.inputs.readers.stations import read_stations

    stations = read_stations(study["stations"])
    lacking = stations[[not public_ids(row, spec) for row in stations.to_dict("records")]]
    if lacking.empty:
        return []
    names = listed(lacking["name"])
    holder = (
        f"The records are held by {spec['held_by']}. "
        if "held_by" in spec
        else "If NOAA lists them, add a column `ghcn_id` or `gsod_id` to the station table. "
    )
    variable, (first, last) = VARIABLES[study["variable"]], spec["period"]
    header = listed(["date", *stations["id"][:2]]).replace(", ", ",") + ",..." * (len(stations) > 2)
    needed = (
        f"a table of daily {variable.label.lower()} for {first}-{last}, with a column of dates "
        f"and one for each station ({header})"
    )
    entry = f"observed: {{path: gauges.csv, units: {variable.units}}}"
    if "extends" in study:
        entry = (
            f"studies: {{{study['name']}: {{extends: {study['extends']}, data: public, {entry}}}}}"
        )
    remedy = f"Save it as gauges.csv, put `{entry}` in a study file, and run with --configfile."
    if "stand_in" in spec:
        return [
            f"No public record is known for {names}, so {STAND_INS[spec['stand_in']].name} stands "
            f"in for them. {holder}To use the gauges, get {needed}. {remedy}"
        ]
    if len(lacking) < len(stations):
        return [
            f"No public record is known for {names}, so the study runs on the other "
            f"{len(stations) - len(lacking)} of its {len(stations)} stations. {holder}"
            f"To use all, get {needed}. {remedy}"
        ]
    study["waiting"] = True
    return [
        f"This study cannot run yet, because no public record is known for its gauges ({names}). "
        f"{holder}It needs {needed}. {remedy} The target fetch_{study['name']} downloads its "
        "models in the meantime."
        + " Or let gridded rain stand in, with `stand_in: cpc`."
        * (study["variable"] == "pr")
    ]


def wording(study: Study) -> str:
    return "\n\n".join(f"{study['name']}: {notice}" for notice in study.get("notices", ()))


def cost(study: Study, orders: Iterable[Order]) -> Estimate:
    from biasflow.inputs.readers.reference_grid import stations_of

    stations = stations_of(study)
    return Estimate.total(estimate(order, stations) for order in orders)


def outlook(study: Study) -> str:
    """The size and likely wait of the downloads that a study's results do not yet hold."""
    orders = [order for file, order in requests_of(study).items() if not Path(file).exists()]
    if not orders:
        return ""
    sources = {
        source: cost(study, (order for order in orders if order["source"] == source))
        for source in dict.fromkeys(order["source"] for order in orders)
    }
    parts = "; ".join(f"{source}, {each}" for source, each in sources.items())
    return f"{study['name']}: to download, unless it is in the cache: {parts}."


def announce(*studies: Study) -> list[str]:
    """Show the notices of these studies. As a target's input, it does so before any job starts."""
    for study in studies:
        show_once(wording(study))
        show_once(outlook(study))
    return []


@cache
def show_once(text: str) -> None:
    if text:
        print(f"\n{text}\n", file=sys.stderr)
