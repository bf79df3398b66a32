"""Providers' own ERA5 and GRIB files, against values got without biasflow's readers."""

import eccodes
import netCDF4
import numpy as np
import pytest
from model_files import by_date, grib, read, request_for
from support import shared

from biasflow.errors import InputError
from biasflow.inputs.readers.grib import read_fields


def cell(name, variable="tp", row=3, column=4):
    """A file, the position of one cell, and its series as the NetCDF library gives it."""
    file = shared(f"data/formats/era5/{name}.nc")
    with netCDF4.Dataset(file) as data:
        point = [(float(data["longitude"][column]), float(data["latitude"][row]))]
        return file, point, data[variable][:, row, column].astype(float).filled(np.nan)


@pytest.mark.parametrize(
    ("name", "first", "days"),
    [("era5_old_london_201310", "2013-10-01", 31), ("era5_new_india_2023JJA", "2023-06-01", 92)],
)
def test_hourly_era5(name, first, days):
    file, point, metres = cell(name)
    result = by_date(read(file, point))
    assert (next(iter(result)), len(result)) == (first, days)
    wanted = np.append(metres[1:], np.nan).reshape(days, 24).sum(axis=1) * 1000
    assert np.nansum(wanted) > 50
    assert list(result.values()) == pytest.approx(wanted, abs=1e-3, nan_ok=True)


def test_era5_land():
    file, point, metres = cell("era5land_new_sierraleone_202502", row=20, column=20)
    result = by_date(read(file, point))
    assert next(iter(result)) == "2025-01-31"
    assert metres.sum() > 5 * metres[::24].sum() > 0  # adding the hours would be far out
    assert list(result.values()) == pytest.approx(
        [*metres[::24] * 1000, np.nan], abs=1e-4, nan_ok=True
    )
    kelvin = cell("era5land_new_sierraleone_202502", "t2m", 20, 20)[2].reshape(28, 24)
    assert read(file, point, "tas").values[:, 0] == pytest.approx(kelvin.mean(axis=1) - 273.15)


def test_six_hourly_era5_is_not_summed():
    with pytest.raises(InputError, match="a value every 6 hours"):
        read(*cell("era5_new_germany_6hourly")[:2])


def nearest(file, name, lon, lat):
    """Each field's value at the nearest cell, by ecCodes' own search."""
    with file.open("rb") as stream:
        while message := eccodes.codes_grib_new_from_file(stream):
            if eccodes.codes_get(message, "shortName") == name:
                yield message, eccodes.codes_grib_find_nearest(message, lat, lon)[0].value


POINTS = [(51.6, 30.7), (-0.1, 51.5), (-60.1, -3.1), (103.8, 1.3)]


@pytest.mark.parametrize(
    ("name", "variable", "hours"), [("ecmwf_tigge", "tp", "0-120"), ("flux", "prate", "108-120")]
)
def test_gaussian_fields_that_make_no_whole_day(name, variable, hours):
    file = shared(f"data/formats/grib/{name}.grb")
    (fields,) = read_fields(request_for(file, POINTS)).values()
    wanted = [next(nearest(file, variable, *point))[1] for point in POINTS]
    assert max(wanted) > 0
    assert fields.values[0] == pytest.approx(wanted)
    with pytest.raises(InputError, match=f"hours {hours}, which make no whole day 5"):
        read(file, POINTS, kind="ensemble", lead_days=5)


def test_tigge_gives_day_five_once_day_four_is_there(tmp_path):
    file = shared("data/formats/grib/ecmwf_tigge.grb")
    message, total = next(nearest(file, "tp", *POINTS[3]))
    eccodes.codes_set(message, "stepRange", "0-96")
    eccodes.codes_set_values(message, eccodes.codes_get_values(message) * 0.75)
    earlier = grib(tmp_path / "96.grb", [eccodes.codes_get_message(message)])
    result = read([file, earlier], POINTS[3:], kind="ensemble", lead_days=5)
    assert by_date(result) == pytest.approx({"2007-05-09": total / 4}, abs=0.01)


def test_monthly_means_of_lagged_seasonal_members():
    file = shared("data/formats/grib/ncep-seasonal-monthly.grib")
    wanted = {
        tuple(eccodes.codes_get(message, key) for key in ("verifyingMonth", "number")): value
        for message, value in nearest(file, "2t", 15, 42)
    }
    result = read(file, [(15, 42)], "tas", kind="seasonal")
    assert result.size == len(wanted) == 372
    for (month, number), kelvin in wanted.items():
        ours = result.sel(time=f"{month // 100}-{month % 100:02d}-01", member=number)
        assert ours.item() == pytest.approx(kelvin - 273.15)
