"""A chart with sliders.

The picture is an Image widget wired by `observe`: `interact` and Output widgets stall papermill.
A move redraws only the lines, over a saved background. The redraw is synchronous on purpose:
ipywidgets sends no new value while the kernel is busy, so a drag's stale values are dropped.
"""

import html
import io
import textwrap
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import ipywidgets as widgets
import traitlets

from ..errors import InputError, NoSolutionError, RangeWarning
from .charts import Axes, Picture, Series, draw_chart, pixels

_ROW = {"style": {"description_width": "125px"}, "layout": {"width": "360px"}}


@dataclass
class Frame:
    """What one setting of the controls shows."""

    series: Series = field(default_factory=dict)
    readout: Mapping[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


def slider(label: str, value: float, low: float, high: float, step: float) -> widgets.FloatSlider:
    digits = len(f"{step:g}".partition(".")[2])
    return widgets.FloatSlider(
        value,
        min=low,
        max=high,
        step=step,
        description=label,
        readout_format=f".{max(digits, len(f'{value:g}'.partition('.')[2]))}f",
        **_ROW,
    )


def choice(label: str, value: str, options: list[str]) -> widgets.Dropdown:
    return widgets.Dropdown(options=options, value=value, description=label, **_ROW)


def switch(label: str, value: bool) -> widgets.Checkbox:
    return widgets.Checkbox(value, description=label, indent=False, layout={"width": "360px"})


class Fractions(widgets.Box):
    """A slider for each mole fraction. Moving one rescales the others, so that they always sum to 1."""

    STEPS = 1000
    value = traitlets.Dict()

    def __init__(self, amounts: Mapping[str, float]) -> None:
        total = sum(amounts.values())
        self._proportions = {name: amount / total for name, amount in amounts.items()}
        self.sliders = {name: slider(f"{name} (mol/mol)", 0, 0, 1, 1 / self.STEPS) for name in amounts}
        super().__init__(list(self.sliders.values()), layout={"flex_flow": "row wrap", "width": "100%"})
        self._shown: dict[str, float] = {}
        for name, control in self.sliders.items():
            control.observe(lambda change, name=name: self._moved(name, change.new), "value")
        self.value = dict(self._proportions)

    def _moved(self, name: str, fraction: float) -> None:
        if abs(fraction - self._shown[name]) < 0.5 / self.STEPS:  # our own update, or its echo
            return
        rest = {other: x for other, x in self.value.items() if other != name}
        if sum(rest.values()) < 1e-12:  # coming back from a pure component
            rest = {other: self._proportions[other] + 1e-9 for other in rest}
        scale = (1 - fraction) / sum(rest.values())
        self.value = {other: fraction if other == name else rest[other] * scale for other in self.value}

    @traitlets.observe("value")
    def _show(self, change: Any) -> None:
        """Show whole steps that sum to 1. The browser would round anything else, and send it back as a move."""
        exact = {name: fraction * self.STEPS for name, fraction in change.new.items()}
        steps = {name: int(count + 1e-6) for name, count in exact.items()}
        for name in sorted(exact, key=lambda name: steps[name] - exact[name])[
            : self.STEPS - sum(steps.values())
        ]:
            steps[name] += 1
        self._shown = {name: count / self.STEPS for name, count in steps.items()}
        for name, fraction in self._shown.items():
            if abs(self.sliders[name].value - fraction) > 1e-9:
                self.sliders[name].value = fraction


class Explorer:
    """Controls, the chart of `view(**their values)`, and its numbers. Where widgets cannot run, a picture."""

    def __init__(
        self, title: str, axes: Axes, view: Callable[..., Frame], reset: str = "Reset", **controls: Any
    ) -> None:
        self.title, self.view, self.controls = title, view, controls
        self._initial, self._resetting = self.values(), False
        self.frame = self.evaluate(**self._initial)
        self.figure, self._lines = draw_chart(title, self.frame.series, axes)
        self._still = Picture(self.figure, title).png

        frame, canvas = self.figure.axes[0], self.figure.canvas
        self.figure.set_layout_engine("none")
        box = {"facecolor": "#fff8e1", "edgecolor": "0.5", "alpha": 0.9}
        self._notice = frame.text(
            0.98,
            0.97,
            "",
            transform=frame.transAxes,
            ha="right",
            va="top",
            fontsize=9,
            bbox=box,
            parse_math=False,
            zorder=9,
        )
        self._moving = sorted([*self._lines.values(), self._notice], key=lambda artist: artist.get_zorder())
        for artist in self._moving:
            artist.set_visible(False)
        canvas.draw()
        self._background = canvas.copy_from_bbox(self.figure.bbox)  # type: ignore[attr-defined]

        self.image, self.readout = (
            widgets.Image(format="png", layout={"max_width": "100%", "width": "740px"}),
            widgets.HTML(),
        )
        button = widgets.Button(description=reset, layout={"width": "220px"})
        button.on_click(lambda _: self.reset())
        for control in controls.values():
            control.observe(lambda _: self.update(), "value")
        panel = widgets.Box(
            [*controls.values(), button], layout={"flex_flow": "row wrap", "max_width": "760px"}
        )
        self.widget = widgets.VBox([panel, self.image, self.readout])
        self._draw()

    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def evaluate(self, **values: Any) -> Frame:
        """The view, with what would have been an error or a warning turned into a notice."""
        try:
            with warnings.catch_warnings(
                action="ignore", category=RangeWarning
            ):  # views give their own notices
                return self.view(**values)
        except (InputError, NoSolutionError) as error:
            return Frame(notices=[str(error)])

    def update(self) -> None:
        if not self._resetting:
            self.frame = self.evaluate(**self.values())
            self._draw()

    def reset(self) -> None:
        self._resetting = True
        for name, value in self._initial.items():
            self.controls[name].value = value
        self._resetting = False
        self.update()

    def _draw(self) -> None:
        for label, line in self._lines.items():
            line.set(data=self.frame.series.get(label, ([], [])), visible=True)
        notice = "\n".join(textwrap.fill(text, 70) for text in self.frame.notices if text)
        self._notice.set(text=notice, visible=bool(notice))
        self.figure.canvas.restore_region(self._background)  # type: ignore[attr-defined]
        for artist in self._moving:
            self.figure.draw_artist(artist)
        buffer = io.BytesIO()
        pixels(self.figure).save(buffer, "png", compress_level=1)
        self.image.value = buffer.getvalue()
        self.readout.value = f"<pre style='line-height:1.4;margin:0'>{html.escape(self.text())}</pre>"

    def text(self) -> str:
        width = max(map(len, self.frame.readout), default=0)
        return "\n".join(f"{name:{width}}  {value}" for name, value in self.frame.readout.items())

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = {"image/png": self._still, "text/plain": f"{self.title}\n{self.text()}"}
        return self.widget._repr_mimebundle_(**options) | still
