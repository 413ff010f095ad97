"""The student's own program: each function that passes is saved in my_eos.py, for later cells and lessons."""

import io
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from types import ModuleType
from typing import Any

from ...errors import check_choice
from ...running.writing import publish
from .catalog import PROBLEMS
from .feedback import Feedback
from .inspection import global_names, rebound
from .judging import judge
from .source import with_function

FILE = Path("my_eos.py")  # beside the notebook
HEADER = '"""My equation-of-state program. The course saves a function here each time that it passes its check."""\n'
attempts: dict[str, tuple[Any, str]] = {}  # the latest in this kernel, with its status


def read() -> str:
    return FILE.read_text("utf-8-sig", "surrogateescape") if FILE.is_file() else HEADER


@lru_cache(maxsize=100)
def passing(text: str, name: str, inputs: int | None = None) -> Any:
    """The text's function of this name if it loads and passes, or None. It may be tried on only the first inputs."""
    namespace: dict[str, Any] = {"__name__": FILE.stem}
    with suppress(Exception), redirect_stdout(io.StringIO()):  # the student has seen what it prints
        exec(compile(text, FILE, "exec"), namespace)
        function = namespace[name]
        if (
            judge(PROBLEMS[name], function, dict(islice(PROBLEMS[name].cases.items(), inputs))).status
            == "right"
        ):
            return function


def save(name: str, function: Any) -> str:
    """Add a function, and what it needs, to the file. Returns why that failed, or ""."""
    try:
        compile((text := read()).encode("utf-8", "replace"), FILE, "exec")
        with suppress(SyntaxError, AttributeError):  # from a class or an object, which cannot be written down
            text = with_function(text, name, function)
            if passing(text, name, inputs=10):  # it has just passed on all; this shows that it moved whole
                publish(FILE.parent, {FILE.name: text.encode("utf-8", "surrogateescape")})
                return ""
    except (OSError, SyntaxError, ValueError) as error:
        return f"It could not be saved in {FILE} ({error}). Mend that file or move it away, and run this cell again."
    return (
        f"It is not saved, as only numbers, arrays and plain functions can go with it into {FILE}. Use those."
    )


def check_and_save(name: str, function: Any) -> Feedback:
    feedback = replace(judge(PROBLEMS[name], function), solution=PROBLEMS[name].solution)
    is_right = feedback.status == "right"
    # A copy, so that a helper or a constant that is redefined later cannot change what has passed.
    attempts[name] = rebound(function, {}) if is_right else None, feedback.status
    if not is_right:
        return feedback
    trouble = save(name, function)
    outcome = trouble or f"It is saved in {FILE}."
    return replace(feedback, message=f"{feedback.message} {outcome}", is_saved=not trouble)


def _best(name: str, ours: dict[str, str]) -> Callable[..., Any]:
    """The student's function if it is right. Otherwise ours, with the reason noted in `ours`."""
    check_choice("function", name, PROBLEMS)
    function, status = attempts.get(name, (None, "untried"))
    reason = "not right yet"
    if status == "untried":
        function = passing(read(), name)
        reason = f"the one in {FILE} fails" if f"def {name}(" in read() else "not written yet"
    if function is None:
        ours[name] = reason
        return PROBLEMS[name].ours
    earlier = list(PROBLEMS)[: list(PROBLEMS).index(name)]
    called = {other: _best(other, ours) for other in global_names(function.__code__) if other in earlier}
    return rebound(function, {other: problem.ours for other, problem in PROBLEMS.items()} | called)


def best(names: Sequence[str]) -> dict[str, Callable[..., Any]]:
    """The student's functions of these names. Where one is not yet right, say so and give ours."""
    ours: dict[str, str] = {}
    functions = {name: _best(name, ours) for name in names}
    if yours := [name for name in names if name not in ours]:
        print(f"Using your {', '.join(yours)}.")
    for reason in dict.fromkeys(ours.values()):
        print(f"Using ours for {', '.join(name for name in ours if ours[name] == reason)}: {reason}.")
    return functions


def find_my_eos(*names: str) -> None:
    """Let the notebook import the student's my_eos.py, with ours lent for any of these that is not yet right."""
    global FILE
    here, beside_the_lessons = Path("my_eos.py"), Path("..", "my_eos.py")
    FILE = here if here.exists() else beside_the_lessons
    sys.path.insert(0, str(FILE.parent.resolve()))
    module = sys.modules["my_eos"] = ModuleType("my_eos")  # a new one, as the file may have grown since
    try:
        exec(compile(read(), FILE, "exec"), vars(module))
    except Exception as error:
        print(f"{FILE} cannot be imported ({error}). Mend it, and run this cell again.")
    vars(module).update(best(names))
