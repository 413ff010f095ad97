"""A chart with sliders.

The picture is an Image widget wired by `observe`: `interact` and Output widgets stall papermill.
A move redraws only the lines, over a saved background. The redraw is synchronous on purpose:
ipywidgets sends no new value while the kernel is busy, so a drag's stale values are dropped.
"""

import html
import io
import textwrap
from collections.abc import Callable, Collection, Mapping
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets
from IPython.display import display
from matplotlib.artist import Artist

from ..errors import InputError, NoSolutionError, beyond_range
from .charts import DPI, Axes, Frame, Series, draw_chart, line_chart, pixels
from .style import subscripted

_ROW = {"style": {"description_width": "180px"}, "layout": {"width": "410px"}}  # a component's name must fit
_READOUT = "font-size: var(--readout-size, 12px); line-height: 1.35; margin: 4px 0 0; white-space: pre-wrap"
_NOTICE: dict[str, Any] = {
    "ha": "right", "va": "top", "fontsize": 9, "parse_math": False, "zorder": 9,
    "bbox": {"facecolor": "#fff8e1", "edgecolor": "0.5", "alpha": 0.9},
}  # fmt: skip
NOTHING = [np.nan], [np.nan]
OFF_CHART = "Your point is off the chart; its numbers are in the readout."
SIZE = 6.2, 4.4  # inches. With the controls beside it, the whole fits on a laptop's screen.
PROJECTED_DPI = 150  # enlarges the chart's words and lines along with it
_PROJECTED = """<style>
.projected { --jp-widgets-font-size: 19px; --readout-size: 19px }
.projected button { min-width: fit-content }
</style>"""
# Sliders live only as long as their kernel, and JupyterLab then shows an error in their place. So they stand
# between this hint and a still picture. Live sliders hide both neighbours, and dead ones are hidden themselves.
_LIVE = ".eoslib-sliders:not(.jupyter-widgets-disconnected)"
_HINT = f"""<style>
.jp-OutputArea-child:has(.eoslib-hint):has(+ * {_LIVE}),
.jp-OutputArea-child:has({_LIVE}) + *,
.jp-OutputArea-child:has(.eoslib-hint) + :not(:has({_LIVE})) {{ display: none }}
</style><p class="eoslib-hint">No sliders? Press ▶▶ in the toolbar, which runs every cell and starts them.</p>"""


def slider(label: str, value: float, low: float, high: float, step: float) -> widgets.FloatSlider:
    digits = max(len(f"{number:g}".partition(".")[2]) for number in (step, value))
    limits = {"min": low, "max": high, "step": step}
    return widgets.FloatSlider(value, description=label, readout_format=f".{digits}f", **limits, **_ROW)


def choice(label: str, value: str, options: list[str]) -> widgets.Dropdown:
    return widgets.Dropdown(options=options, value=value, description=label, **_ROW)


def switch(label: str, value: bool) -> widgets.Checkbox:
    return widgets.Checkbox(value, description=label, indent=False, layout=_ROW["layout"])


def isolines(series: Series) -> tuple[bytes, ...]:
    """The lines that carry labels, in a form that tells whether two frames have the same ones."""
    return tuple(np.array(trace).tobytes() for trace in series.values() if getattr(trace, "labels", ()))


class Fractions(widgets.Box):
    """Sliders for the mole fractions, or for those `shown`. Moving one rescales the others, to sum to 1."""

    STEPS = 1000
    value = traitlets.Dict()

    def __init__(self, amounts: Mapping[str, float], shown: Collection[str] = ()) -> None:
        total = sum(amounts.values())
        self._proportions = {name: amount / total for name, amount in amounts.items()}
        self.sliders = {
            name: slider(f"{subscripted(name)} (mol/mol)", 0, 0, 1, 1 / self.STEPS)
            for name in shown or amounts
        }
        super().__init__(list(self.sliders.values()), layout={"flex_flow": "column"})
        for name, control in self.sliders.items():
            control.observe(lambda change, name=name: self._moved(name, change.new), "value")
        self.value = dict(self._proportions)

    def _moved(self, name: str, fraction: float) -> None:
        if abs(fraction - self._shown[name]) >= 0.5 / self.STEPS:  # or it is our own update, or its echo
            self.value = self.with_fraction(name, fraction)

    def with_fraction(self, name: str, fraction: float) -> dict[str, float]:
        rest = {other: x for other, x in self.value.items() if other != name}
        if sum(rest.values()) < 1e-12:  # coming back from a pure component
            rest = {other: self._proportions[other] + 1e-9 for other in rest}
        scale = (1 - fraction) / sum(rest.values())
        return {other: fraction if other == name else rest[other] * scale for other in self.value}

    @traitlets.observe("value")
    def _show(self, change: Any) -> None:
        """Show whole steps that sum to 1. The browser would round anything else, and send it back as a move."""
        exact = {name: fraction * self.STEPS for name, fraction in change.new.items()}
        steps = {name: int(count + 1e-6) for name, count in exact.items()}
        most_rounded = sorted(exact, key=lambda name: steps[name] - exact[name])
        for name in most_rounded[: self.STEPS - sum(steps.values())]:
            steps[name] += 1
        self._shown = {name: count / self.STEPS for name, count in steps.items()}
        for name, control in self.sliders.items():
            if abs(control.value - self._shown[name]) > 1e-9:
                control.value = self._shown[name]


class Explorer:
    """Controls, the chart of `view(**their values)`, and its numbers. Where widgets cannot run, a picture.

    `stops` gives the values that each control offers on the static site, where all is worked out in advance.
    For Fractions it is one component's name and its fractions. A control that is left out stays fixed there.
    """

    def __init__(
        self,
        title: str,
        axes: Axes,
        view: Callable[..., Frame],
        reset: str = "Reset",
        stops: Mapping[str, Any] | None = None,
        **controls: Any,
    ) -> None:
        self.title, self.axes, self.view, self.controls, self.stops = title, axes, view, controls, stops or {}
        self._initial, self._resetting = self.values(), False
        self._dpi = DPI
        self.frame = self.evaluate(**self._initial)
        self._start_chart(self.frame.series, self.frame.axes or axes)
        self._still = line_chart(title, self.frame.series, self._axes, *SIZE)

        self.image = widgets.Image(
            format="png", layout={"flex": "1 1 420px", "max_width": "620px", "min_width": "0"}
        )
        self.readout = widgets.HTML(layout=_ROW["layout"])
        button = widgets.Button(description=reset, layout={"width": "220px"})
        button.on_click(lambda _: self.reset())
        for control in controls.values():
            control.observe(lambda _: self.update(), "value")
        panel = widgets.VBox([*controls.values(), button, self.readout], layout={"flex": "none"})
        self.widget = widgets.HBox(
            [panel, self.image], layout={"flex_flow": "row wrap", "align_items": "flex-start"}
        ).add_class("eoslib-sliders")
        self._draw()

    def _start_chart(self, series: Series, axes: Axes) -> None:
        """Draw all that does not move, and keep it as the background."""
        self._axes, self._isolines = axes, isolines(series)
        self.figure, self._lines = draw_chart(self.title, series, axes, *SIZE)
        self.figure.set_dpi(self._dpi)
        self._move_lines({})
        frame, canvas = self.figure.axes[0], self.figure.canvas
        self._notice = frame.text(0.98, 0.97, "", transform=frame.transAxes, **_NOTICE)
        canvas.draw()
        self.figure.set_layout_engine("none")
        self._background = canvas.copy_from_bbox(self.figure.bbox)  # type: ignore[attr-defined]

    def projected(self, stops: Mapping[str, Any] | None = None) -> "Explorer":
        """Enlarge the picture and the text for a lecture room. Any `stops` replace those of the same controls."""
        self.stops = {**self.stops, **(stops or {})}
        self._dpi = PROJECTED_DPI
        self.image.layout.max_width = f"{SIZE[0] * PROJECTED_DPI:.0f}px"
        self.widget.add_class("projected")
        self.widget.children += (widgets.HTML(_PROJECTED, layout={"display": "none"}),)
        self._start_chart(self.frame.series, self._axes)
        self._draw()
        return self

    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def evaluate(self, **values: Any) -> Frame:
        """The view, with what would have been an error or a warning turned into a notice."""
        try:
            with beyond_range():  # views give their own notices
                frame = self.view(**values)
        except (InputError, NoSolutionError) as error:
            return Frame(notices=[error.for_reader()])
        axes = frame.axes or self.axes
        own = (xy for xy in frame.series.values() if getattr(xy, "kind", "") == "your point")
        for where, limits in zip(next(own, ()), (axes.xlim, axes.ylim)):
            if limits and np.any(np.clip(where, *limits) != where) and OFF_CHART not in frame.notices:
                frame.notices.append(OFF_CHART)
        return frame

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

    def _move_lines(self, series: Series) -> None:
        for label, line in self._lines.items():
            points = series.get(label, NOTHING)
            line.set(**{"data": points} if hasattr(line, "set_data") else {"xy": np.transpose(points)})

    def _draw(self) -> None:
        has_new_labels = self.frame.series.keys() - self._lines.keys()  # as when a pure fluid gets a kij
        has_new_isolines = isolines(self.frame.series) not in ((), self._isolines)
        if has_new_labels or has_new_isolines or self.frame.axes not in (None, self._axes):
            self._start_chart(self.frame.series, self.frame.axes or self.axes)
        self._move_lines(self.frame.series)
        notice = "\n".join(textwrap.fill(text, 60) for text in self.frame.notices if text)
        self._notice.set(text=notice, visible=bool(notice))
        self.figure.canvas.restore_region(self._background)  # type: ignore[attr-defined]
        words = self.figure.axes[0].texts  # the isolines' labels and the notice, which no line may cross out
        for artist in [*sorted(self._lines.values(), key=Artist.get_zorder), *words]:
            self.figure.draw_artist(artist)
        buffer = io.BytesIO()
        pixels(self.figure).save(buffer, "png", compress_level=1)
        self.image.value = buffer.getvalue()
        self.readout.value = f"<pre style='{_READOUT}'>{html.escape(self.frame.text())}</pre>"

    def _ipython_display_(self) -> None:
        png, description = self._still._repr_png_()
        still = {"image/png": png, "text/plain": f"{self.title}\n{self.frame.text()}"}
        display({"text/html": _HINT}, self.widget._repr_mimebundle_() | {"text/plain": ""}, raw=True)
        display(still, metadata={"image/png": description}, raw=True)
