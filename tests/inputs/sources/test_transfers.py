"""Faults of the network and of the cache, with one GHCN-Daily file as the example."""

import hashlib
import json
import socket
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from pathlib import Path
from types import SimpleNamespace

import provider_files
import pytest

from biasflow.errors import InputError
from biasflow.inputs.sources.cache import Cache, cache_folder
from biasflow.inputs.sources.web import Service, asked_wait

CODE = "IRM00040712"
GAUGE = {"source": "gauges", "ghcn": {"007": CODE}, "period": [2001, 2006]}
CONTENT = provider_files.ghcn(CODE)


def kept():
    return [file.read_bytes() for file in Path("cache/ghcn").glob("*.dly")]


def record():
    (file,) = Path("cache/ghcn").glob("*.json")
    return file


def test_a_piece_has_a_record_under_a_key_that_later_releases_must_find(fetch, server):
    fetch(GAUGE)
    key = hashlib.sha256(b'{"file": "IRM00040712.dly", "through": "2006"}').hexdigest()[:24]
    written = json.loads(Path(f"cache/ghcn/{key}.json").read_text())
    assert datetime.now(UTC) - datetime.fromisoformat(written.pop("date")) < timedelta(hours=1)
    assert written == {
        "format": 1,
        "source": "NOAA GHCN-Daily",
        "request": {"file": f"{CODE}.dly", "through": "2006"},
        "url": f"{server.url}/ghcn/{CODE}.dly",
        "file": f"{key}.dly",
        "bytes": len(CONTENT),
        "sha256": hashlib.sha256(CONTENT).hexdigest(),
        "licence": "NOAA open data; cite GHCN-Daily",
    }


def test_another_address_repeats_no_download(fetch, server):
    fetch(GAUGE)
    fetch(GAUGE, settings={"urls": server.urls | {"ghcn": f"{server.url}/moved"}})
    assert len(server.asked) == 1


@pytest.mark.parametrize("fault", [429, 500, 503, "empty", "html", "cut", "short"])
def test_a_passing_fault_is_tried_again(fetch, server, fault):
    server.faults = [(CODE, fault)]
    fetch(GAUGE)
    assert kept() == [CONTENT] and len(server.asked) == 2


@pytest.mark.parametrize("fault", [429, 500, "empty", "html", "short", 403])
def test_a_lasting_fault_leaves_nothing_as_data(fetch, server, fault):
    server.faults = [(CODE, fault)] * 4
    with pytest.raises(InputError, match="NOAA GHCN-Daily"):
        fetch(GAUGE)
    assert not list(Path("cache/ghcn").glob("*.*")) and not list(Path("results").rglob("*.nc"))


def test_waits_double_and_are_never_shorter_than_the_service_asks(fetch, server, waits):
    server.faults = [(CODE, 429), (CODE, 500), (CODE, 500)]
    fetch(GAUGE, settings={"retry": {"wait": 0.25}})
    assert waits == [1, 0.5, 1]
    later = format_datetime(datetime.now(UTC) + timedelta(hours=1), usegmt=True)
    assert 3000 < asked_wait(SimpleNamespace(headers={"Retry-After": later})) <= 3600


def test_a_later_run_resumes_a_file_unless_it_has_changed(server, tmp_path):
    service, path = Service("esgf", "ESGF", server.url, "", tries=1), tmp_path / "file"
    name = "tas_day_CanESM2_historical_r1i1p1_20050101-20051231.nc"
    url, content = f"{server.url}/esgf/up/{name}", provider_files.cmip5(name)
    for again, wanted, resumed in (
        (url, content, 1),
        (f"{server.url}/ghcn/{CODE}.dly", CONTENT, 1),
    ):
        server.faults = [(name, "cut"), (name, 500)]
        with pytest.raises(InputError, match="500"):
            service.patiently(lambda: service.save(url, path))
        service.save(again, path)
        assert path.read_bytes() == wanted and len(server.ranges) == resumed
    assert 0 < server.ranges[0] <= len(content) // 2


def test_no_network_gives_a_plain_message_without_the_password(fetch, server):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://me:hunter2@127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match="there is no connection") as error:
            fetch(GAUGE, settings={"urls": dict.fromkeys(server.urls, url)})
    assert "hunter2" not in str(error.value) and "urls: {ghcn: ...}" in str(error.value)


@pytest.mark.parametrize("damage", ["data", "record", "deleted"])
def test_a_damaged_piece_is_fetched_again(fetch, server, damage):
    fetch(GAUGE)
    data = record().with_suffix(".dly")
    if damage == "deleted":
        data.unlink()
    else:
        (data if damage == "data" else record()).write_bytes(CONTENT[:270])
    fetch(GAUGE)
    assert kept() == [CONTENT] and len(server.asked) == 2


def test_a_record_of_a_later_format_is_left_alone(fetch):
    fetch(GAUGE)
    record().write_text('{"format": 2}')
    with pytest.raises(InputError, match="later release"):
        fetch(GAUGE)
    assert record().read_text() == '{"format": 2}'


def test_runs_that_share_a_cache_fetch_a_piece_once(server):
    def run(_):
        service, url = Service("ghcn", "GHCN", server.url, ""), f"{server.url}/ghcn/{CODE}.dly"
        return Cache(Path("cache")).piece(
            service, {}, "dly", lambda draft: service.save(url, draft) or url, ""
        )

    with ThreadPoolExecutor(4) as pool:
        assert {path.read_bytes() for path in pool.map(run, range(4))} == {CONTENT}
    assert len(server.asked) == 1


def test_the_cache_is_the_setting_else_the_variable_else_in_the_home(tmp_path, monkeypatch):
    assert cache_folder({"cache": "~/mine"}) == tmp_path / "home/mine"
    assert cache_folder({}) == tmp_path / "cache"
    monkeypatch.delenv("BIASFLOW_CACHE")
    assert cache_folder({}) == tmp_path / "home/.cache/biasflow"
