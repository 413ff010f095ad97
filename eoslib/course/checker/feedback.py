"""A verdict on an exercise, as a notebook shows it."""

import html
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Feedback:
    status: str  # untried, right, mistake, close or wrong
    message: str
    solution: str = ""
    solve: Callable[[], Any] | None = None  # gives an untried number's key, for the site's answer box
    is_saved: bool = False  # in my_eos.py

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        folded = (
            f"<details><summary>Worked solution</summary><pre>{html.escape(self.solution)}</pre></details>"
        )
        verdict = (
            f'<pre class="{self.status}" style="white-space: pre-wrap">{html.escape(self.message)}</pre>'
        )
        return verdict + folded if self.solution else verdict
