"""Running a notebook through papermill, in this Python."""

import copy
import logging
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from traitlets import default

from .originals import original

CELL_TIMEOUT = 300  # seconds
# Our arrays are too small to share among threads. And glibc would otherwise give their memory back after each step.
QUICKER = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_MMAP_THRESHOLD_": "30000000",
    "MALLOC_TRIM_THRESHOLD_": "200000000",
}
# Importing makes many objects that stay, so a frequent search for garbage among them is wasted.
RARE_COLLECTIONS = "--IPKernelApp.exec_lines=__import__('gc').set_threshold(100_000)"
# papermill warns of any parameter outside the tagged cell, such as the file options. The notebooks check the names.
logging.getLogger("papermill").setLevel(logging.ERROR)


class NotebookError(RuntimeError):
    """A notebook did not run to its end."""


class _ThisPython(AsyncKernelManager):
    """Starts the running interpreter, whatever the user's own "python3" kernel may point to."""

    @default("kernel_spec_manager")
    def _no_installed_kernels(self) -> KernelSpecManager:
        return KernelSpecManager(kernel_dirs=[])

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        options["env"] = QUICKER | dict(options.get("env", os.environ))
        options["extra_arguments"] = [*options.get("extra_arguments", []), RARE_COLLECTIONS]
        # Its start-up chatter is of use only when something has gone wrong.
        await super().start_kernel(
            **options, stderr=None if os.environ.get("EOSLIB_DEBUG") else subprocess.DEVNULL
        )


@contextmanager
def kernel_folder() -> Iterator[Path]:
    """A temporary folder for a kernel. On Windows a killed kernel may still hold it, and then it is left behind."""
    folder = tempfile.mkdtemp()
    try:
        yield Path(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def execute(
    notebook: Path | str, parameters: Mapping[str, Any], cwd: Path, progress: bool = False, without: str = ""
) -> Any:
    """Run a notebook, and return it with its outputs and without what changes from run to run.

    `notebook` is a file's Path, or the name of one of the `originals`. Cells that have the tag `without` are left out.
    """
    source = nbformat.reads(
        original(notebook) if isinstance(notebook, str) else notebook.read_text("utf-8"), 4
    )
    notebook = Path(notebook)
    source.cells = [cell for cell in source.cells if without not in cell.metadata.get("tags", [])]
    # papermill would change this process's directory, which parallel runs share; nbclient has its own way.
    options = {
        "resources": {"metadata": {"path": str(cwd)}},
        "kernel_manager_class": _ThisPython,
        "store_widget_state": False,
        "coalesce_streams": True,
        "shutdown_kernel": "immediate",  # its files are written, and a polite exit takes a second
    }
    for attempt in (1, 2):
        try:
            executed = papermill.execute_notebook(
                copy.deepcopy(source),
                None,
                dict(parameters),
                kernel_name="python3",
                execution_timeout=CELL_TIMEOUT,
                progress_bar={"desc": f"{notebook.stem:20}"} if progress else False,
                **options,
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
