"""Long jobs say how far they have come, and short ones say nothing."""

from itertools import count

from biasflow.runtime.progress import progress


def test_progress_is_told_every_so_many_seconds(caplog, monkeypatch):
    assert list(progress("abc", "job", "folds")) == list("abc")
    assert not caplog.messages
    monkeypatch.setattr("biasflow.runtime.progress.time.monotonic", count(step=40).__next__)
    list(progress("abc", "job", "folds"))
    assert caplog.messages == ["job: 1 of 3 folds done"]
