"""The comparisons of the quality table, on real gauges against a real reanalysis."""

import pytest
from model_files import read
from support import shared

from biasflow.inputs.quality.comparisons import shifts, wrong_units
from biasflow.inputs.quality.homogeneity import breaks
from biasflow.inputs.readers.stations import read_stations
from biasflow.series.record import Record
from biasflow.series.variables import VARIABLES


@pytest.mark.parametrize(("variable", "units"), [("pr", "mm"), ("tas", "degC")])
def test_iberian_gauges_pass_until_their_dates_are_moved(variable, units):
    folder, rain = shared("data/iberia"), variable == "pr"
    stations = read_stations(str(folder / "stations.csv"))
    model = Record.of(read(folder / f"ncep_{variable}.nc", stations, variable, "idw"))

    def gauges(days):
        file = folder / f"gauges_{variable}.csv"
        return Record.of(read(file, stations, variable, units=units, shift_days=days))

    assert not list(
        wrong_units(model, gauges(0), "the gauges", variable=VARIABLES["pr" if rain else "tas"])
    )
    assert not list(shifts(model, gauges(0), variable=VARIABLES["pr" if rain else "tas"]))
    for days in (-1, 1):
        remedies = [
            each.value
            for each in shifts(model, gauges(days), variable=VARIABLES["pr" if rain else "tas"])
        ]
        assert set(remedies) == {-days}
        assert len(remedies) > len(stations) / 2


def test_the_rain_of_iranian_synoptic_reports_breaks_in_2007():
    folder = shared("data/iran_synop")
    stations = read_stations(str(folder / "stations.csv"))

    def rain(**settings):
        return read(folder / "gauges_pr.csv", stations, units="mm", **settings)

    whole, cleaned = rain(), rain(drop=["extreme", "break"])
    found = breaks(Record.of(whole), variable=VARIABLES["pr"])
    assert [each.year for each in found.values()] == [2007] * 68
    assert not breaks(Record.of(whole.sel(time=slice("2007", None))), variable=VARIABLES["pr"])
    assert whole.sel(station="40706").max() == 954
    assert cleaned.sel(station="40706").max() < 200
    assert cleaned.sel(station="40706").dropna("time")["time"].dt.year.min() == 2007
