"""Running a notebook through papermill, in this Python.

We start the kernel ourselves, so that it loads while papermill does. Without that, a report takes a fifth longer.
"""

import logging
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.utils import run_sync

from .originals import original

CELL_TIMEOUT = 300  # seconds
# Our arrays are too small to share among threads. And glibc would otherwise give their memory back after each step.
QUICKER = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_MMAP_THRESHOLD_": "30000000",
    "MALLOC_TRIM_THRESHOLD_": "200000000",
}
# How a kernel starts. Importing makes many objects that stay, so a frequent search for garbage among them is wasted.
# Nobody can attach a debugger here, so it is not loaded.
LAUNCH = """import gc, runpy, sys
gc.set_threshold(100_000)
sys.modules["debugpy"] = None
runpy.run_module("ipykernel_launcher", run_name="__main__", alter_sys=True)
"""
SLOW_IMPORTS = "exec('import pandas, matplotlib.figure, jinja2', {})"
# papermill warns of any parameter outside the tagged cell, such as the file options. The notebooks check the names.
logging.getLogger("papermill").setLevel(logging.ERROR)


class NotebookError(RuntimeError):
    """A notebook did not run to its end."""


class _Kernel(AsyncKernelManager):
    """A kernel of the running interpreter, whatever the user's own "python3" kernel may point to."""

    connection: Any = None

    @property
    def kernel_spec(self) -> KernelSpec:
        arguments = "-f", "{connection_file}", "--HistoryManager.hist_file=:memory:"
        return KernelSpec(argv=[sys.executable, "-c", LAUNCH, *arguments], language="python")

    def client(self, **options: Any) -> Any:
        """A new client idles for 0.2 s once the kernel has answered, so give the kernel something to do."""
        self.connection = super().client(**options)
        self.connection.kernel_info()
        self.connection.execute(SLOW_IMPORTS, silent=True)
        return self.connection


@contextmanager
def started_kernel(cwd: Path, notebook: Path | str = "") -> Iterator[_Kernel]:
    kernel: Any = _Kernel()
    # Its start-up chatter is of use only when something has gone wrong.
    chatter = None if os.environ.get("EOSLIB_DEBUG") else subprocess.DEVNULL
    # As JupyterLab does, say which notebook is running. A problem's check reads it.
    variables = QUICKER | dict(os.environ) | {"JPY_SESSION_NAME": os.path.abspath(notebook)}
    run_sync(kernel.start_kernel)(cwd=str(cwd), env=variables, stderr=chatter)
    try:
        yield kernel
    finally:
        if kernel.connection:
            kernel.connection.stop_channels()
        if kernel.has_kernel:  # its files are written, and a polite exit takes a second
            run_sync(kernel.provisioner.kill)()
            kernel.provisioner.process.wait()  # the manager would look only every 0.1 s
            run_sync(kernel.shutdown_kernel)(now=True)


def execute(
    notebook: Path | str, parameters: Mapping[str, Any], cwd: Path, progress: bool = False, without: str = ""
) -> Any:
    """Run a notebook, and return it with its outputs and without what changes from run to run.

    `notebook` is a file's Path, or the name of one of the `originals`. Cells that have the tag `without` are left out.
    """
    text = original(notebook) if isinstance(notebook, str) else notebook.read_text("utf-8")
    notebook = Path(notebook)
    for attempt in (1, 2):
        try:
            with started_kernel(cwd, notebook) as kernel:
                # These take half a second to import, so the kernel is starting meanwhile.
                import nbformat
                import papermill

                source = nbformat.reads(text, 4)
                source.cells = [cell for cell in source.cells if without not in cell.metadata.get("tags", [])]
                executed = papermill.execute_notebook(
                    source,
                    None,
                    dict(parameters),
                    kernel_name="python3",
                    execution_timeout=CELL_TIMEOUT,
                    progress_bar={"desc": f"{notebook.stem:20}"} if progress else False,
                    km=kernel,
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
