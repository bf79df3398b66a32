"""`biasflow check --sources`."""

from pathlib import Path

import pytest
import yaml
from providers import SERVICES, TOKEN

from biasflow.command.cli import main


@pytest.fixture
def check(server, monkeypatch, capsys):
    server.rook_years = {"historical": [2005]}

    def run():
        """Each service's verdict, all that was printed, and the error."""
        Path("study.yaml").write_text(yaml.safe_dump({"urls": server.urls}))
        monkeypatch.setattr("sys.argv", ["biasflow", "check", "--sources", "study.yaml"])
        try:
            error = main()
        except SystemExit as end:
            error = end.code
        text = capsys.readouterr().out
        lines = dict(line.partition(":")[0].split(maxsplit=1) for line in text.splitlines())
        assert list(lines) == list(SERVICES)
        return lines, text, error

    return run


def test_each_service_is_asked_for_little_and_nothing_is_kept(check, server, account):
    verdicts, text, error = check()
    github = verdicts.pop("github")
    assert set(verdicts.values()) == {"answers"} and TOKEN not in text
    assert (github == "answers") == (not error) == bool(server.originals)
    assert len(server.asked) < 40 and not server.count("/store/") and not Path("cache").exists()
    assert server.deleted == 2


@pytest.mark.parametrize("fault", [404, 500, 403, "html", "empty"])
def test_a_bad_answer_is_never_taken_for_a_good_one(check, server, account, fault):
    server.faults = [("/", fault)] * 100
    verdicts, _, error = check()
    assert set(verdicts.values()) == {"fails"} and "no good answer from cds, ecds" in error


def test_one_failure_is_named_and_the_stores_are_not_asked_without_a_token(check, server):
    server.faults = [("/gsod/", 503)]
    verdicts, text, error = check()
    assert [verdicts[name] for name in ("cds", "gsod", "cpc")] == ["not asked", "fails", "answers"]
    assert "HTTP 503" in text and "from gsod" in error and not server.count("cds")
