"""What every script shares: a log file, and errors that a user can read."""

import gc
import logging
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from biasflow.errors import InputError
from biasflow.runtime.digest import is_users
from biasflow.runtime.journal import keep_journal
from biasflow.runtime.layout import DECLARED
from biasflow.runtime.watching import watched

# The run reads lines that begin so from a job's log.
ERROR, ALSO_READ = "Error: ", "Also read: "
# Set while the run shows the errors itself, each once however many jobs it stops.
QUIET = "BIASFLOW_QUIET_JOBS"
ERASE_LINE = "\r\033[K"


@contextmanager
def logged(snakemake: Any) -> Iterator[None]:
    """Send messages to the rule's log, and end on a user's fault with its message alone."""
    log = Path(snakemake.log[0])
    logging.raiseExceptions = False  # a full disk is reported once, below
    try:
        screen = logging.StreamHandler()
        screen.setLevel(logging.WARNING)
        screen.addFilter(logging.Filter("biasflow"))
        if os.environ.get(QUIET) == "bar":
            screen.setFormatter(logging.Formatter(ERASE_LINE + "%(message)s"))
        handlers: list[logging.Handler] = [logging.FileHandler(log, "w", "utf-8"), screen]
        logging.basicConfig(format="%(message)s", handlers=handlers)
        logging.getLogger("biasflow").setLevel(logging.INFO)
        logging.captureWarnings(True)
        gc.freeze()  # the collector need not walk the imported libraries again and again
        gc.set_threshold(50_000)
        DECLARED.update(map(Path, [*snakemake.input, *snakemake.output]))
        keep_journal(snakemake.output)
        with watched(snakemake.input, snakemake.output) as files:
            yield
        # A download reads only its cache and the user's accounts, which change no result.
        for file in () if snakemake.rule.startswith("download_") else files:
            logging.getLogger("biasflow").info(ALSO_READ + file)
        gc.freeze()  # nor anything at exit
    except KeyboardInterrupt:
        sys.exit(130)
    except InputError as error:
        stop(log, str(error))
    except OSError as error:
        place = error.filename or next(iter(snakemake.output))
        stop(
            log,
            f"{place}: {error.strerror or error}. Check the free disk space and the "
            "permissions, then run the same command again; finished files are kept.",
        )
    except Exception as error:
        stop(log, unforeseen(error, snakemake.rule), traceback.format_exc())


def unforeseen(error: Exception, rule: str) -> str:
    """Name the last line of the user's own code that ran, if any did."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [
        f"{frame.filename}, line {frame.lineno}"
        for frame in frames
        if ".snakemake" not in frame.filename
        and Path(frame.filename).is_file()
        and is_users(Path(frame.filename))
    ]
    return f"{own[-1] if own else f'the step {rule} failed'}: {type(error).__name__}: {error}"


def stop(log: Path, message: str, details: str = "") -> None:
    text = details + ERROR + message
    try:
        with log.open("a", encoding="utf-8") as file:
            print(text, file=file)
    except OSError:
        sys.exit(f"\n{text}\n")
    sys.exit(1 if QUIET in os.environ else f"\n{text}\n")


def log_text(logs: list[str]) -> str:
    files = [Path(log) for log in logs[:1] if Path(log).is_file()]
    return "".join(file.read_text("utf-8", "replace") for file in files)
