"""`tbplan list` and `tbplan new`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import tbplan
from tbplan.cli import terminal


def list_library() -> None:
    """List the bundled studies, models and interventions."""
    from tbplan.workflow.new import contents

    terminal.show_table(["Kind", "Name", "Title"], contents(), left=3)


def new(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="Where to put study.yaml and its tables.")],
    source: Annotated[str, Option("--from", metavar="STUDY", help="A bundled study, or a study file.")],
) -> None:
    """Start a study of your own, as a copy of another."""
    path = tbplan.new(folder, source)
    terminal.show(path)
    terminal.say(f'Edit it, then run it with: tbplan run "{path}"')
