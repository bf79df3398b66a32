"""The station table, in its spellings and with its faults."""

import numpy as np
import pytest
from gauge_files import write

from biasflow.errors import InputError
from biasflow.inputs.readers.stations import read_stations

CLEAN = "id,name,lon,lat,elevation\n000212,Montréal,-73.75,45.5,36\nNA,Yazd,54.25,31.875,1230.5\n"
SAME = {
    "clean": CLEAN,
    "Windows-1252": CLEAN.encode("cp1252"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "blanks": CLEAN.replace(",", "  "),
    "titles, units, totals": "Stations\n\n"
    + CLEAN.replace("tion\n", "tion\n,,deg,deg,m\n")
    + "Total,,,,2\nSource: the authority\n",
    "other headers": "Station Code,STATION,Longitude (deg),Latitude,Alt" + CLEAN[25:],
    "Persian headers": "کد ایستگاه,نام ایستگاه,طول جغرافیایی,عرض جغرافیایی,ارتفاع (متر)"
    + CLEAN[25:],
    "degrees and minutes": "id,name,lon,lat,elevation\n000212,Montréal,73°45'W,45 30 N,36 m\n"
    "NA,Yazd,۵۴ درجه و ۱۵ دقیقه,31d52m30s,1230.5\n",
    "signs and colons": CLEAN.replace("-73.75", "-73:45").replace("31.875", "31°52′30″"),
    "minutes apart": "id,name,lon_deg,lon_min,lat_deg,lat_min,elevation\n"
    "000212,Montréal,-73,45,45,30,36\nNA,Yazd,54,15,31,52.5,1230.5\n",
    "formula for zeros": CLEAN.replace("000212", '="000212"'),
    "workbook": {
        "Rain": [["station", "date", "lat", "lon"], ["NA", "2001-01-01", 1, 2]],
        "Stations": [line.split(",") for line in CLEAN.splitlines()],
    },
}


@pytest.mark.parametrize("form", SAME)
def test_a_form_gives_what_the_clean_table_does(tmp_path, form):
    assert read_stations(write(tmp_path / "s", SAME[form])).to_dict("list") == {
        "id": ["000212", "NA"],
        "name": ["Montréal", "Yazd"],
        "lon": [-73.75, 54.25],
        "lat": [45.5, 31.875],
        "elevation": [36, 1230.5],
    }


def test_ids_alone_will_do_and_other_ids_are_kept(tmp_path):
    stations = read_stations(write(tmp_path / "s", "id\nBandar Abbas\nSar e Pol\nMax\n"))
    assert stations["name"].tolist() == ["Bandar Abbas", "Sar e Pol", "Max"]
    assert np.isnan(stations[["lon", "lat", "elevation"]].to_numpy()).all()
    stations = read_stations(write(tmp_path / "s", "id,gsod_id\nA,06600099999\nB,\n"))
    assert stations["gsod_id"].tolist() == ["06600099999", ""]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("31.875", "31°60'"), "row 3.*minutes or seconds over 59"),
        (CLEAN.replace("31.875", "3527000"), "row 3.*not within -90 and 90"),
        (CLEAN.replace("31.875", "54 E"), "row 3.*no latitude"),
        (CLEAN.replace("31.875", "52' 31°"), "row 3.*no latitude"),
        (CLEAN.replace("-73.75", "(73.75)"), "row 2.*no longitude"),
        (CLEAN.replace("-73.75", "73.75-"), "row 2.*no longitude"),
        (CLEAN.replace("Montréal", "Самара").encode("cp1251"), "row 2 is not in UTF-8"),
        (CLEAN.encode().replace(b"Yazd", b"Y\xe2zd"), "row 3 is not in UTF-8"),
        (CLEAN.replace("1230.5", "high"), "row 3.*elevation"),
        (CLEAN.replace("54.25", "54,25"), "row 3.*6 cells"),
        (CLEAN.replace("Yazd,", ""), "row 3.*4 cells"),
        (CLEAN.replace("NA", "000212"), "row 3.*twice, first in row 2"),
        (CLEAN.replace("NA", ""), "row 3.*no id"),
        ("x,y\n1,2\n", "no column `id`"),
        ("id,name\n", "no station"),
    ],
)
def test_faults_are_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_stations(write(tmp_path / "s", content))
