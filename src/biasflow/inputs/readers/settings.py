"""Settings that only some formats can honour. The others refuse them."""

from collections.abc import Collection

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import Request

TABLES = ("a text table", "a workbook")
GRIDS = ("NetCDF", "GRIB")
# Settings that say how text is spelled are not listed: they hold wherever there is such text.
FORMATS = {
    "sheet": ("a workbook",),
    "columns": TABLES,
    "date_column": TABLES,
    "station_column": (*TABLES, "NetCDF"),
    "where": TABLES,
    "blank": TABLES,
    "jalali_months": TABLES,
    "start": ("a list of values", "NetCDF"),
    "variable": (*TABLES, *GRIDS, "GHCN", "GSOD"),
    "level": GRIDS,
    "lead_units": ("NetCDF",),
    "time_is": ("NetCDF",),
}


def check_settings(formats: Collection[str], request: Request) -> None:
    """Refuse a setting that none of an input's files has a use for."""
    for name, able in FORMATS.items():
        asked = name in request.spec and (name, request.spec.get(name)) != ("blank", "missing")
        if asked and set(able).isdisjoint(formats):
            raise InputError(
                f"{request.place} is read as {listed(sorted(formats))}, for which `{name}` has no "
                "meaning. Remove that setting."
            )


def check_no_leads(request: Request) -> None:
    """Refuse the settings of forecasts for a plain series. A download has seen to its own."""
    for name in ("lead_days", "lead_months", "lead_units"):
        if name in request.spec and "source" not in request.spec:
            raise InputError(
                f"{request.place} is one series of dates, with no leads to choose from. Remove "
                f"`{name}`, or give a file of forecasts."
            )
    if request.spec.get("time_is") == "start":
        raise InputError(
            f"{request.place} has no axis of leads. Remove `time_is`; `shift_days` moves its dates."
        )
