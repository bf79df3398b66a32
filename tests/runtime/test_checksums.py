import hashlib
import os

from biasflow.runtime import checksums


def test_a_large_file_is_read_once_and_again_after_any_change(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".snakemake").mkdir()
    readings, digest = [], hashlib.file_digest
    monkeypatch.setattr(hashlib, "file_digest", lambda *both: readings.append(1) or digest(*both))
    file = tmp_path / "large.nc"

    def in_a_new_run():
        checksums.remembered.cache_clear()
        return checksums.checksum(file)

    file.write_bytes(bytes(300_000))
    assert in_a_new_run() == in_a_new_run() == hashlib.sha256(bytes(300_000)).hexdigest()
    assert len(readings) == 1

    before = file.stat()
    while file.stat().st_ctime_ns == before.st_ctime_ns:  # until the file system's clock ticks
        file.write_bytes(b"1" * 300_000)
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert in_a_new_run() == hashlib.sha256(b"1" * 300_000).hexdigest()
