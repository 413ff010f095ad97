"""What the browser needs to run Python. Others' code is fetched at pinned versions, and is never committed."""

import io
import json
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from collections.abc import Mapping
from importlib.metadata import packages_distributions
from importlib.util import find_spec
from modulefinder import ModuleFinder
from pathlib import Path
from subprocess import PIPE, STDOUT

from ...paths import DATA, PACKAGE
from ...running.quoting import command_line
from ...running.writing import digest
from . import in_browser

HERE = Path(__file__).parent
NUMPY, PLATFORM, PYTHON = "2.6.0", "pyemscripten_2026_0_wasm32", "3.14"
PYODIDE = "pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"
FETCHED = [  # many hosts do not know that .mjs is JavaScript
    f"runtime/{name}".replace(".mjs", ".js") for name in (*PYODIDE, "numpy.zip", "editor.js", "licences.txt")
]
# Some functions import these when they are called. They need matplotlib or Jupyter, which a browser has not.
NOT_IN_A_BROWSER = "eoslib.papers", "eoslib.plots", "eoslib.report", "eoslib.course.site.building"
TIMEOUT = 300  # seconds, for each command


class NotFetched(RuntimeError):
    """npm or pip could not get the runtime."""


def versions() -> str:
    """A text that changes whenever any of the pinned packages does."""
    sources = [(HERE / name).read_text("utf-8") for name in ("package.json", "scripts/code_editor.js")]
    return digest(" ".join([NUMPY, PLATFORM, *sources]).encode())


def _run(what: str, folder: Path, *command: str) -> None:
    try:
        subprocess.run(command, cwd=folder, check=True, stdout=PIPE, stderr=STDOUT, timeout=TIMEOUT)
    except (OSError, subprocess.SubprocessError) as error:
        said = (getattr(error, "output", None) or b"").decode(errors="replace").strip()
        raise NotFetched(f"{what} failed: {said or error}") from None


def fetch() -> dict[str, bytes]:
    """Each of FETCHED: Pyodide, numpy, the editor as one script, and their licences."""
    if not (npm := shutil.which("npm")):
        raise NotFetched("npm is not installed; it comes with Node.js.")
    if not find_spec("pip"):
        remedy = command_line(sys.executable, "-m", "ensurepip")
        raise NotFetched(f"pip is not installed in this environment. Add it with: {remedy}")
    with tempfile.TemporaryDirectory() as scratch:
        folder, packages = Path(scratch), Path(scratch, "node_modules")
        for source in (HERE / "package.json", HERE / "scripts" / "code_editor.js"):
            shutil.copy(source, folder)
        _run("npm install", folder, npm, "install", "--ignore-scripts", "--no-audit", "--fetch-retries=0")
        bundle = "code_editor.js", "--bundle", "--minify", "--global-name=codeEditor", "--outfile=editor.js"
        _run("Bundling the editor", folder, npm, "exec", "--offline", "--", "esbuild", *bundle)
        wheel = "--no-deps", "--only-binary=:all:", f"--platform={PLATFORM}", f"--python-version={PYTHON}"
        _run("pip download", folder, sys.executable, "-m", "pip", "download", *wheel, f"numpy=={NUMPY}")
        paths = [
            *(packages / "pyodide" / name for name in PYODIDE),
            *folder.glob("*.whl"),
            folder / "editor.js",
        ]
        contents = [*(path.read_bytes() for path in paths), _their_licences(packages, paths[-2]).encode()]
    return dict(zip(FETCHED, contents, strict=True))


def _their_licences(packages: Path, wheel: Path) -> str:
    parts = []
    for name in json.loads((HERE / "package.json").read_bytes())["dependencies"].keys() - {"esbuild"}:
        about = json.loads((packages / name / "package.json").read_bytes())
        texts = [path.read_text("utf-8") for path in (packages / name).glob("LICEN*")]
        # Pyodide's package has no such file.
        where = (
            f"Its licence: https://spdx.org/licenses/{about['license']}\nIts source: {about.get('homepage')}"
        )
        parts.append(
            f"{name} {about['version']} ({about['license']}), unchanged\n\n{''.join(texts) or where}"
        )
    with zipfile.ZipFile(wheel) as archive:
        names = [name for name in archive.namelist() if "/licenses/" in name and not name.endswith("/")]
        parts += [f"{name}\n\n{archive.read(name).decode(errors='replace')}" for name in names]
    own = Path(sysconfig.get_path("stdlib"), "LICENSE.txt")
    text = own.read_text("utf-8") if own.is_file() else "Its licence: https://docs.python.org/3/license.html"
    return f"\n\n{'=' * 80}\n".join([f"Python, inside Pyodide\n\n{text}", *sorted(parts)])


def _needed_modules() -> list[Path]:
    """Those of ours that the checker and the library import. The rest, such as the assignments, are not published."""
    others = packages_distributions().keys() - {"eoslib"}
    finder = ModuleFinder([str(PACKAGE.parent)], excludes=[*others, *NOT_IN_A_BROWSER])
    finder.import_hook(in_browser.__name__)
    return [Path(file) for module in finder.modules.values() if (file := vars(module)["__file__"])]


def our_part() -> dict[str, bytes]:
    """The worker, and an archive of our modules, the constants and the stand-ins for scipy."""
    files = {path.relative_to(PACKAGE.parent).as_posix(): path for path in _needed_modules()}
    for path in (DATA / "constants").rglob("*.*"):
        files[f"eoslib/_course/data/{path.relative_to(DATA).as_posix()}"] = path
    files |= {f"scipy/{path.name}": path for path in (HERE / "stand_ins").glob("*.py")}
    contents = {name: files[name].read_bytes() for name in sorted(files)} | {
        in_browser.WORKED_OUT: in_browser.worked_out()
    }
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in contents.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    worker = (HERE / "scripts" / "worker.js").read_bytes()
    return {"runtime/eoslib.zip": buffer.getvalue(), "runtime/worker.js": worker}


def manifest(files: Mapping[str, bytes]) -> dict[str, dict[str, int]]:
    """The files that Python starts from, so that a page can show its progress and tell a faulty one."""
    return {
        # An upload may change the ends of lines, which does no harm.
        Path(name).name: {"size": len(content), "checksum": sum(content.replace(b"\r", b""))}
        for name, content in files.items()
        if not name.endswith(("editor.js", "licences.txt"))
    }


def licences() -> dict[str, bytes]:
    """The licences of others' work that the package itself carries."""
    texts = {
        "The maths font": HERE / "maths-LICENSE.txt",
        "The kij table": DATA / "constants" / "kij-LICENSE.txt",
    }
    parts = [f"{what}\n\n{path.read_text('utf-8')}" for what, path in texts.items()]
    return {"licences.txt": "\n\n".join(["The course itself has the MIT licence.", *parts]).encode()}
