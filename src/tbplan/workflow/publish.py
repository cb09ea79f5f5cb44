"""Write results and their report to a folder, and draw the report again."""

from __future__ import annotations

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from tbplan.errors import InputError
from tbplan.progress import Progress, silent
from tbplan.report import page
from tbplan.report.figures import export_figures
from tbplan.results.folder import Folder, claim
from tbplan.results.results import Results
from tbplan.results.store import open_results, write_draws, write_provenance, write_tables
from tbplan.workflow.options import FilePath, Names, listed

REPORT = "report.html"
TASK = "Writing the report"


@contextmanager
def claimed(out: FilePath | None) -> Iterator[Folder | None]:
    """The folder to write to, if there is one, held until the block ends."""
    if out is None:
        yield None
    else:
        with claim(Path(out)) as folder:
            yield folder


def publish(results: Results, folder: Folder, progress: Progress = silent, workers: int = 1) -> None:
    """Replace the folder's results by these. With more `workers`, the draws are saved during the rest."""

    def write(staging: Path) -> None:
        started = time.perf_counter()
        progress(TASK, 0)
        with ThreadPoolExecutor(1) as pool:
            saved = pool.submit(write_draws, results, staging)
            if workers == 1:
                saved.result()
            page.write_report(results, staging / REPORT)
            progress(TASK, 0.7)
            write_tables(results, staging)
            saved.result()
        results.run["timings"]["report"] = round(time.perf_counter() - started, 3)
        write_provenance(results.run, results.study_files, staging)

    folder.publish(write)
    results.folder = folder.path
    results.run["remarks"] = [*results.run.get("remarks", []), *moved_aside(folder)]
    progress(TASK, 1)


def moved_aside(folder: Folder) -> list[str]:
    return [f"A file of yours was in the way, and is now {path}." for path in folder.kept]


def write_report(results: Results | FilePath, out: FilePath | None = None, *, figures: Names = ()) -> Path:
    """Draw the report of finished results again, and return its path.

    It goes to the folder `out`, by default that of the results. `figures` names formats (png, svg, pdf) in
    which to save every figure as well, under `figures/`.
    """
    opened = results if isinstance(results, Results) else open_results(results)
    destination = opened.folder if out is None else Path(out)
    if destination is None:
        raise InputError("These results were not saved, so their report has no folder.", "Give `out`.")
    formats = [kind for text in listed(figures) for kind in text.split(",")]

    def write(staging: Path) -> None:
        if formats:
            export_figures(opened, staging / "figures", formats)
        page.write_report(opened, staging / REPORT)

    with claim(destination) as folder:
        folder.amend(write)
    opened.run["remarks"] = moved_aside(folder)
    return folder.path / REPORT
