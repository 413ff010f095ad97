"""Running a notebook through papermill, in this Python."""

import logging
import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from .originals import original

CELL_TIMEOUT = 300  # seconds
# Our arrays are too small to share among threads. And glibc would otherwise give their memory back after each step.
QUICKER = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_MMAP_THRESHOLD_": "30000000",
    "MALLOC_TRIM_THRESHOLD_": "200000000",
}
# papermill warns of any parameter outside the tagged cell, such as the file options. The notebooks check the names.
logging.getLogger("papermill").setLevel(logging.ERROR)


class NotebookError(RuntimeError):
    """A notebook did not run to its end."""


class _Kernel(AsyncKernelManager):
    """A kernel of the running interpreter, whatever the user's own "python3" kernel may point to."""

    @property
    def kernel_spec(self) -> KernelSpec:
        arguments = "-m", "ipykernel_launcher", "-f", "{connection_file}"
        return KernelSpec(argv=[sys.executable, *arguments], language="python", env=QUICKER)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        # Its start-up chatter is of use only when something has gone wrong.
        chatter = None if os.environ.get("EOSLIB_DEBUG") else subprocess.DEVNULL
        await super().start_kernel(**options, stderr=chatter)


def execute(
    notebook: Path | str, parameters: Mapping[str, Any], cwd: Path, progress: bool = False, without: str = ""
) -> Any:
    """Run a notebook, and return it with its outputs and without what changes from run to run.

    `notebook` is a file's Path, or the name of one of the `originals`. Cells that have the tag `without` are left out.
    """
    source = nbformat.reads(
        original(notebook) if isinstance(notebook, str) else notebook.read_text("utf-8"), 4
    )
    source.cells = [cell for cell in source.cells if without not in cell.metadata.get("tags", [])]
    notebook = Path(notebook)
    for attempt in (1, 2):
        try:
            executed = papermill.execute_notebook(
                source,
                None,
                dict(parameters),
                kernel_name="python3",
                kernel_manager_class=_Kernel,
                resources={"metadata": {"path": str(cwd)}},  # papermill's own cwd would move every thread's
                shutdown_kernel="immediate",
                execution_timeout=CELL_TIMEOUT,
                progress_bar={"desc": f"{notebook.stem:20}"} if progress else False,
                store_widget_state=False,
                coalesce_streams=True,
            )
            break
        except papermill.PapermillExecutionError as error:
            ours = error.ename in ("InputError", "NoSolutionError", "ConvergenceError")
            raise NotebookError(
                error.evalue
                if ours
                else f"{notebook.name} stopped at cell {error.exec_count}: {error.ename}: {error.evalue}"
            ) from None
        except (RuntimeError, TimeoutError) as error:
            # Kernels that start together can pick the same port, so a failed start is tried again.
            if attempt == 2 or isinstance(error, TimeoutError):
                raise NotebookError(f"{notebook.name} did not finish: {str(error).splitlines()[0]}") from None
    executed.metadata = {"kernelspec": executed.metadata.kernelspec, "language_info": {"name": "python"}}
    for cell in executed.cells:
        cell.metadata = {key: cell.metadata[key] for key in ("jupyter", "tags") if cell.metadata.get(key)}
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)  # dead once saved
    return executed
