"""What every script shares: a log file, and errors that a user can read."""

import gc
import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from biasflow.errors import InputError


@contextmanager
def logged(snakemake: Any) -> Iterator[None]:
    """Send messages to the rule's log, and end on a user's fault with its message alone."""
    log = Path(snakemake.log[0])
    logging.raiseExceptions = False  # a full disk is reported once, below
    try:
        screen = logging.StreamHandler()
        screen.setLevel(logging.WARNING)
        screen.addFilter(logging.Filter("biasflow"))
        handlers: list[logging.Handler] = [logging.FileHandler(log, "w", "utf-8"), screen]
        logging.basicConfig(format="%(message)s", handlers=handlers)
        logging.getLogger("biasflow").setLevel(logging.INFO)
        logging.captureWarnings(True)
        gc.freeze()  # the collector need not walk the imported libraries again and again
        yield
        gc.freeze()  # nor anything at exit
    except InputError as error:
        stop(log, f"Error: {error}")
    except OSError as error:
        place = error.filename or next(iter(snakemake.output))
        stop(
            log,
            f"Error: {place}: {error.strerror or error}. Check the free disk space and the "
            "permissions, then run the same command again; finished files are kept.",
        )
    except Exception:
        stop(log, traceback.format_exc())


def stop(log: Path, message: str) -> None:
    with suppress(OSError), log.open("a", encoding="utf-8") as file:
        print(message, file=file)
    sys.exit(f"\n{message}\n")
