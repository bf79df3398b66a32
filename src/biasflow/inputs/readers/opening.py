"""Opening a NetCDF file, and finding the wanted variable in it or in one of its groups."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import netCDF4
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.classic import is_cut_short

LONGEST_AXIS = 20_000_000
ALIASES = {
    "pr": (
        "pr", "tp", "precip", "precipitation", "prate", "prcp", "rr", "tprate", "mtpr", "pre",
        "prec", "ppt", "rainfall", "precipitationCal", "precipitation_amount", "prAdjust",
    ),
    "tas": ("tas", "t2m", "air", "tg", "tmean", "2t", "tavg", "tasAdjust"),
    "tasmax": ("tasmax", "tmax", "tx", "mx2t", "mx2t6", "mx2t24", "tmx", "tasmaxAdjust"),
    "tasmin": ("tasmin", "tmin", "tn", "mn2t", "mn2t6", "mn2t24", "tmn", "tasminAdjust"),
    "hurs": ("hurs", "rh", "rhum", "hu", "rh2m", "2r", "r2", "hursAdjust"),
    "huss": ("huss", "shum", "qv2m", "2sh", "sh2", "hussAdjust"),
    "sfcWind": ("sfcWind", "si10", "10si", "wspd", "fg", "ws10m", "sfcWindAdjust"),
    "rsds": ("rsds", "ssrd", "dswrf", "qq", "msdwswrf", "avg_sdswrf", "rsdsAdjust"),
}  # fmt: skip
# `air_temperature` does not say which temperature it is, so only rain is known by these.
STANDARD_RAIN = (
    "precipitation_flux", "precipitation_amount", "lwe_precipitation_rate",
    "lwe_thickness_of_precipitation_amount",
)  # fmt: skip


def is_gridded(file: str) -> bool:
    with Path(file).open("rb") as stream:
        return stream.read(4).startswith((b"CDF", b"\x89HDF")) or file.endswith(".nc")


def opened(file: str, group: str = "") -> xr.Dataset:
    """A group comes with the variables and attributes of the groups that hold it."""
    try:
        with warnings.catch_warnings(action="ignore", category=xr.SerializationWarning):
            dataset = xr.open_dataset(
                file,
                engine="netcdf4",
                group=group or None,
                cache=False,
                decode_times=False,
                decode_timedelta=False,
            )
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{file} cannot be read as NetCDF ({error}). Fetch it again.") from error
    if not (dataset.variables or variables_in(file)) or is_cut_short(file):
        dataset.close()
        raise InputError(f"{file} is cut short. Fetch it again.")
    for name, each in dataset.variables.items():
        if any(isinstance(each.encoding.get(key), str) for key in ("scale_factor", "add_offset")):
            dataset.close()
            raise InputError(f"{file}: the scale or offset of {name} is text. Make it a number.")
    if not group:
        return dataset
    with opened(file, group.rpartition("/")[0]) as outer:
        inherited = {
            name: each.load()
            for name, each in outer.variables.items()
            if name not in dataset.variables and each.ndim <= 2
            if all(dataset.sizes.get(axis, size) == size for axis, size in each.sizes.items())
        }
        dataset.attrs = outer.attrs | dataset.attrs
    dataset.update(inherited)
    return dataset


def variables_in(file: str) -> dict[str, str]:
    """Each variable's path, such as "pr" or "Grid/precipitation", and its standard name."""

    def walk(group: Any, path: str) -> Iterator[tuple[str, str]]:
        for name, axis in group.dimensions.items():
            if len(axis) > LONGEST_AXIS:
                raise InputError(
                    f"{file}: its axis {name} is over the limit of {LONGEST_AXIS:,} steps. Cut "
                    "the file to the years and places that are needed."
                )
        for name, each in group.variables.items():
            if each.dimensions != (name,):
                yield path + name, str(getattr(each, "standard_name", ""))
        for name, inner in group.groups.items():
            yield from walk(inner, f"{path}{name}/")

    try:
        with netCDF4.Dataset(file) as root:
            return dict(walk(root, ""))
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{file} cannot be read as NetCDF ({error}). Fetch it again.") from error


def wanted_names(request: Request) -> tuple[str, ...]:
    if "variable" in request.spec:
        return (request.spec["variable"],)
    return ALIASES.get(request.variable, (request.variable,))


def wanted_path(paths: dict[str, str], request: Request, file: str) -> str | None:
    """By its name, in any letter case and any group; else by its standard name."""
    names = [name.strip("/") for name in wanted_names(request)]
    choices = [[name] for name in names if name in paths]
    choices += [
        [path for path in paths if path.rpartition("/")[2].lower() == name.lower()]
        for name in names
    ]
    if request.traits.dry_days and "variable" not in request.spec:
        choices.append([path for path, standard in paths.items() if standard in STANDARD_RAIN])
    found = next(filter(None, choices), None)
    if found and len(found) > 1:
        raise InputError(
            f"{file} has several variables that may be {request.variable} ({listed(found)}). Name "
            "the one to read with `variable`."
        )
    return found[0] if found else None
