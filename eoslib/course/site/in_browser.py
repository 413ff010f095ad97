"""What the site's worker runs, in Pyodide. It stands in for a notebook's kernel, and calls the course's own checker.

The page stores the student's my_eos.py. It sends that file with each request, and gets it back with the reply.
"""

import ast
import io
import itertools
import json
import linecache
import pickle
import re
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from numbers import Real
from typing import Any

from ...paths import PACKAGE
from ..at_hand import IMPORTS
from ..checker import student_file
from ..checker.catalog import PROBLEMS
from ..checker.judging import RIGHT_RESULTS, right_result
from ..checker.source import function_in, with_the_rest
from .table import Table

WORKED_OUT = "eoslib/worked_out.pickle"  # in the archive that the worker unpacks
MOST_PRINTED = 20_000  # characters
ADVICE: dict[type, str] = {
    ImportError: "This page has only numpy, eoslib, and stand-ins for scipy's brentq and quad.",
    NameError: "If another of your cells defines it, run that one first. If the lesson's code does, copy that here.",
    EOFError: "This page cannot ask for input(); put the value in the code.",
}
# All the editors of a page share it, as a notebook's cells do.
namespace: dict[str, Any] = {"__name__": "__main__", "Table": Table}
_runs = itertools.count(1)


def worked_out() -> bytes:
    """Each function's inputs and their right results, made when the site is built. A browser is slow at these."""
    RIGHT_RESULTS.clear()  # this process may have tried an assignment's hidden inputs
    for problem in PROBLEMS.values():
        for arguments in problem.cases.values():
            right_result(problem, arguments)
    pickler = pickle.Pickler(buffer := io.BytesIO())
    pickler.dispatch_table = {}  # once Dask is imported, an exception's pickle would need one of its packages
    pickler.dump(({name: problem.cases for name, problem in PROBLEMS.items()}, RIGHT_RESULTS))
    return buffer.getvalue()


def start() -> Callable[..., str]:
    """Take in what was worked out, and return the function that handles a request."""
    inputs, results = pickle.loads((PACKAGE.parent / WORKED_OUT).read_bytes())
    RIGHT_RESULTS.update(results)
    for name, cases in inputs.items():
        vars(PROBLEMS[name])["cases"] = cases  # where its cached_property looks first
    return handle


class _Printed(io.TextIOBase):
    """Sends the page what is printed, at once, as the code may never end. A limit keeps a loop from flooding it."""

    def __init__(self, show: Callable[[str], None]) -> None:
        self.show, self.room = show, MOST_PRINTED

    def write(self, text: str) -> int:
        if self.room > 0:
            self.show(text if len(text) < self.room else f"{text[: self.room]}\n[The rest is left out.]\n")
        self.room -= len(text)
        return len(text)


def _run(code: str, name: str) -> None:
    """As a notebook runs a cell: the value of a last expression is shown."""
    from pyodide.code import eval_code  # only a browser has it

    if (value := eval_code(code, namespace, filename=name)) is not None:
        print(value)


def _fetch_functions(code: str, but: str = "") -> None:
    """Define those of the program's functions that the code names: the student's if they pass, and else ours."""
    names = [name for name in PROBLEMS if name != but and re.search(rf"\b{name}\b", code)]
    student_file.find_my_eos(*names)
    namespace.update({name: getattr(sys.modules["my_eos"], name) for name in names})


def check(request: dict[str, Any], cell: str) -> dict[str, Any]:
    """Run a function's editor, and then check the function."""
    exercise, code = request["exercise"], request["code"]
    if any(
        isinstance(statement, ast.Expr | ast.Assign | ast.For) for statement in ast.parse(code, cell).body
    ):
        _fetch_functions(code, but=exercise)  # for the student's own trials. The checker brings ours.
    namespace.pop(exercise, None)
    _run(code, cell)
    feedback = student_file.check_and_save(exercise, namespace.get(exercise))
    return {"status": feedback.status, "message": feedback.message, "isSaved": feedback.is_saved}


def work(request: dict[str, Any], cell: str) -> dict[str, Any]:
    """Run a cell for working. If it sets `answer` to a number, the page checks that."""
    _fetch_functions(request["set_up"] + "\n" + request["code"])
    _run(request["set_up"], "<set-up>")
    namespace.pop("answer", None)
    _run(request["code"], cell)
    answer = namespace.get("answer")
    answer = answer.item() if getattr(answer, "size", 0) == 1 else answer  # type: ignore[union-attr]
    if answer is not None and not (isinstance(answer, Real) and abs(float(answer)) < float("inf")):
        return {
            "status": "wrong",
            "message": f"✗ The answer should be one finite number; this is {answer!r:.60}.",
        }
    return {"answer": None if answer is None else float(answer)}


def describe(request: dict[str, Any], cell: str) -> dict[str, Any]:
    """Try a my_eos.py that the student has brought, and set each of its functions beside their present one."""
    brought = request["code"]
    exec(compile(brought, cell, "exec"), {"__name__": "my_eos"})  # so that a fault is reported at its line
    functions = {
        name: {
            "brought": function_in(brought, name),
            "present": function_in(student_file.read(), name),
            "passes": bool(student_file.passing(brought, name)),
        }
        for name in PROBLEMS
    }
    return {"functions": functions}


def merge(request: dict[str, Any], cell: str) -> dict[str, Any]:
    """Make the brought program the student's file, and save in it those of their present functions that stay."""
    present = {"__name__": "my_eos"}
    exec(compile(request["code"], cell, "exec"), present)
    student_file.FILE.write_text(with_the_rest(request["brought"], request["code"]), "utf-8")
    student_file.attempts.clear()
    lost = [name for name in request["staying"] if student_file.save(name, present[name])]
    return {"program": student_file.read(), "lost": lost}


def _explained(error: BaseException, cell: str) -> dict[str, Any]:
    """The error, at the last of the student's own lines that it passed through."""
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    text = f"{error!s:.500}"
    if isinstance(error, SyntaxError):
        frames.append((error.filename or "", error.lineno))
        text = error.msg
    advice = "".join(f". {advice}" for kind, advice in ADVICE.items() if isinstance(error, kind))
    line = next((number for name, number in reversed(frames) if name == cell), None)
    place = f"Line {line}: {linecache.getline(cell, line).strip()}\n" if line else ""
    return {"status": "error", "message": f"✗ {place}{type(error).__name__}: {text}{advice}", "line": line}


def handle(message: str, show: Callable[[str], None]) -> str:
    """A request and its reply are both JSON. Its `job` names one of the functions above."""
    request, cell, printed = json.loads(message), f"<cell {next(_runs)}>", _Printed(show)
    file = request["file"] or student_file.HEADER
    # Another page may have changed the file.
    if not student_file.FILE.exists() or student_file.FILE.read_text("utf-8") != file:
        student_file.FILE.write_text(file, "utf-8")
        student_file.attempts.clear()
    # The checker and the error messages look the source up by the cell's name.
    source = request["code"] + "\n"
    linecache.cache[cell] = len(source), None, source.splitlines(keepends=True), cell
    try:
        with redirect_stdout(printed), redirect_stderr(printed):
            _run(IMPORTS, "<imports>")
            jobs = {job.__name__: job for job in (check, work, describe, merge)}
            reply = jobs[request["job"]](request, cell)
    except BaseException as error:  # even exit() must not end the worker
        reply = _explained(error, cell)
    saved = student_file.FILE.read_text("utf-8")
    return json.dumps(reply | {"file": saved if saved != file else None})
