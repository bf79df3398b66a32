"""Where biasflow reaches into Snakemake, which has no public way to do these things."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import snakemake.api  # its modules import only in this order
import snakemake.workflow
from snakemake.dag import DAG
from snakemake.io import _IOFile
from snakemake.jobs import Job
from snakemake.script import PythonScript
from snakemake.settings.enums import RerunTrigger

from biasflow.runner.freshness import Ledger, is_users_rule
from biasflow.runner.warm import WarmProcess
from biasflow.runtime.digest import is_users
from biasflow.runtime.leftovers import clear
from biasflow.runtime.receipts import Receipt, receipt_file


def spare_users_files() -> None:
    """Snakemake would delete the whole of an output folder, with whatever the user put there."""
    remove = _IOFile.remove

    async def remove_ours(file: Any, *arguments: Any, **options: Any) -> None:
        if not file.is_directory or file.rule is None or is_users_rule(file.rule):
            await remove(file, *arguments, **options)
        else:
            receipt = Receipt.load(receipt_file(file))
            clear(Path(file), receipt.made if receipt else {})

    _IOFile.remove = remove_ours  # type: ignore[method-assign,assignment]


def start_jobs_warm() -> None:
    """Run the shipped scripts in copies of one warm process, unless a job has its own setting."""
    execute, warm = PythonScript.execute_script, WarmProcess()

    def execute_warm(script: Any, fname: str, edit: bool = False) -> None:
        special = script.conda_env, script.container_img, script.env_modules, script.shadow_dir
        shipped = not is_users(Path(str(script.path.get_path_or_uri(secret_free=True))))
        status = None
        if shipped and not any(special) and script.bench_record is None:
            folder = script.resources.get("tmpdir")
            status = warm.run(fname, {"TMPDIR": folder} if folder else {})
        if status is None:
            execute(script, fname, edit)
        elif status:
            raise subprocess.CalledProcessError(status, fname)

    if sys.platform == "linux":
        PythonScript.execute_script = execute_warm  # type: ignore[method-assign,assignment]


def judge_by_content(workflow: Any, before_jobs: Callable[[], None]) -> None:
    """Give the workflow's graph a `ledger`, which decides what is redone and notes what was done.

    With `--rerun-triggers`, the user has chosen Snakemake's own way of deciding.
    """

    class Graph(DAG):
        def __init__(self, *arguments: Any, **options: Any) -> None:
            super().__init__(*arguments, **options)
            self.ledger = Ledger(self)
            settings = workflow.dag_settings
            self.deciding = set(settings.rerun_triggers) == set(RerunTrigger.all())
            if self.deciding:
                settings.rerun_triggers = frozenset({RerunTrigger.MTIME, RerunTrigger.SOFTWARE_ENV})
                Job.output_mintime = property(no_date)  # type: ignore[method-assign,assignment]

        async def update_needrun(self, create_inventory: bool = False) -> None:
            for job in self.jobs if self.deciding else ():
                if job.output and not self.finished(job):
                    for name, value in self.ledger.changes(job).items():
                        setattr(self.reason(job), name, value)
            await super().update_needrun(create_inventory)

        def register_running(self, jobs: Any) -> None:
            if jobs and not workflow.dryrun:
                before_jobs()
                for job in single_jobs(*jobs):
                    self.ledger.start(job)
            super().register_running(jobs)

        async def finish(self, job: Any, *arguments: Any, **options: Any) -> Any:
            for each in () if workflow.dryrun else single_jobs(job):
                self.ledger.finish(each)
            return await super().finish(job, *arguments, **options)

    async def no_date(_: Any) -> None:
        return None

    snakemake.workflow.DAG = Graph  # type: ignore[misc]


def single_jobs(*jobs: Any) -> Iterator[Any]:
    for job in jobs:
        yield from job if job.is_group() else [job]
