"""A download cache of the first release is used as it is."""

import json
import tarfile
from pathlib import Path

import pytest
from support import FIRST_RELEASE

READINGS = json.loads((FIRST_RELEASE / "cache.json").read_text())


@pytest.mark.parametrize("name", READINGS)
def test_nothing_is_downloaded_again(fetch, server, account, name):
    with tarfile.open(FIRST_RELEASE / "cache.tar.xz") as archive:
        archive.extractall(filter="data")
    for record in Path("cache").rglob("*.json"):  # the mock's port differs from run to run
        record.write_text(record.read_text().replace("http://127.0.0.1:0", server.url))
    reading = READINGS[name]
    series = fetch(reading["input"], **reading["study"])
    # Only gaps are asked for again: a year of GSOD, and a start of CFSv2, in its listings.
    assert not [
        path for path in server.asked if "/gsod/2002/" not in path and "list-type" not in path
    ]
    assert series.count() == reading["values"]
    assert series.sum() == pytest.approx(reading["sum"], abs=1e-3)
