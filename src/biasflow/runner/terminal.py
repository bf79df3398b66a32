"""A quiet terminal: progress, warnings and each error once. Snakemake's log keeps everything."""

import logging
import os
import re
import sys
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

from biasflow.runtime.job import ERASE_LINE, ERROR, QUIET, log_text

FULL_OUTPUT = "BIASFLOW_FULL_OUTPUT"
BAR_WIDTH, PLAIN_LINES = 30, 4
# Snakemake's ways of saying again that a job failed.
ECHOES = re.compile(
    r"CalledProcessError|At least one job did not complete|Exiting because a job execution failed"
)


class Terminal(logging.Handler):
    """Takes the place of Snakemake's own screen handler, unless its full output is wanted."""

    def __init__(self) -> None:
        super().__init__()
        self.quiet = self.bar = self.silent = self.interrupted = False
        self.said: set[str] = set()
        self.lines = 0

    def take_over(self, workflow: Any) -> None:
        settings, logger = workflow.output_settings, workflow.logger_manager.logger
        screens = [each for each in logger.handlers if each.name == "DefaultStreamHandler"]
        if (
            os.environ.get(FULL_OUTPUT)
            or settings.verbose
            or settings.printshellcmds
            or not screens
        ):
            return
        logger.removeHandler(screens[0])
        logger.addHandler(self)
        self.quiet, self.silent = True, bool(settings.quiet)
        # The old console of Windows would print the codes that erase a line.
        erases = os.environ.get("TERM") != "dumb" and (
            os.name != "nt" or "WT_SESSION" in os.environ
        )
        self.bar = sys.stderr.isatty() and erases and not self.silent
        os.environ[QUIET] = "bar" if self.bar else "lines"

    def emit(self, record: Any) -> None:
        event, text = getattr(record, "event", None), str(record.msg).strip()
        if self.interrupted or text.startswith("Terminating processes on user request"):
            self.interrupted = True  # the jobs that now end have not failed
        elif event == LogEvent.RUN_INFO:
            self.progress(0, record.stats["total"])
        elif event == LogEvent.PROGRESS:
            self.progress(record.done, record.total)
        elif event == LogEvent.JOB_ERROR:
            message = job_error(record.rule_name, record.output, record.log, record.rule_msg)
            traced = "Traceback (most recent" in log_text(record.log)
            self.say_once(message, f"\nThe details are in {record.log[0]}" if traced else "")
        elif text.startswith("Nothing to be done"):
            self.say("Nothing to be done: the results are up to date.")
        elif record.levelno >= logging.WARNING and not ECHOES.search(text):
            self.say_once(text)

    def progress(self, done: int, total: int) -> None:
        if self.bar:
            filled = BAR_WIDTH * done // total
            bar = "#" * filled + "-" * (BAR_WIDTH - filled)
            print(
                f"{ERASE_LINE}[{bar}] {done} of {total} steps", end="", file=sys.stderr, flush=True
            )
        elif not self.silent and PLAIN_LINES * done >= self.lines * total:
            self.lines = PLAIN_LINES * done // total + 1
            self.say(f"{done} of {total} steps done" if done else f"Running {total} steps")

    def say(self, text: str) -> None:
        print(ERASE_LINE * self.bar + text, file=sys.stderr, flush=True)

    def say_once(self, text: str, more: str = "") -> None:
        if text not in self.said:
            self.said.add(text)
            self.say(text + more)


def job_error(rule: str, outputs: list[str], logs: list[str], hint: str | None = None) -> str:
    """The job's own message, or else what can be said of a job that left none."""
    logs = [str(log) for log in logs]
    _, found, message = f"\n{log_text(logs)}".rpartition(f"\n{ERROR}")
    if found:
        return ERROR + message.strip()
    parts = [f"{ERROR}the rule {rule} failed to make {', '.join(outputs[:1]) or 'its result'}."]
    parts += [hint.strip()] if hint else []
    parts += [f"See {', '.join(logs)}."] if logs else []
    return " ".join([*parts, "If it gave no reason, it may have run out of memory."])
