"""A figure as a file: as it stands, or laid out again at a journal's width."""

from __future__ import annotations  # so that help() shows each type by its short name

import io
import re
import textwrap
from copy import deepcopy
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from ..errors import InputError
from ..numerics.arrays import finite
from ..running.writing import publish
from .charts import new_figure

# Without dates and versions, a figure has the same bytes every time.
METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None, "Creator": None},
    "svg": {"Date": None, "Creator": None},
    "png": {"Software": None},
}
SCREEN_DPI, PRINT_DPI = 200, 600
MM_PER_INCH = 25.4
NARROWEST, WIDEST = 70, 400  # mm
SMALLEST_TEXT = 7  # points
LEAST_SCALE = 0.7  # of text, lines and height, which shrink less than the width
TWO_COLUMNS = 6  # inches. Below this, a figure with many panels gets fewer to a row.


def save_figure(figure: Any, path: str | Path, width_mm: float = 170, title: bool = True) -> None:
    """Save a figure for a manuscript. It is laid out again at that width, and no text is below 7 pt.

    Args:
        figure: one of `paper_figures`, a lesson's picture or sliders, a `chart` or another diagram, or the axes that
            their `plot` returns. It is not changed.
        path: the file to write, which ends in .pdf, .svg or .png. A PNG has 600 dots to the inch.
        width_mm: from 70 to 400. A journal's column is about 85.
        title: False leaves the title out, for a caption of your own.

    Returns:
        Nothing.

    >>> import eoslib, tempfile
    >>> loop = eoslib.envelope(eoslib.model("PR", eoslib.Mixture("C1=80,C3=20")))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_figure(loop, f"{folder}/envelope.pdf", width_mm=85, title=False)
    """
    path, width = Path(path).expanduser(), finite(width_mm, "width_mm", "mm")
    if (kind := path.suffix[1:].lower()) not in METADATA:
        raise InputError(f"Cannot save a figure as {path.name!r:.80}; end its name in .pdf, .svg or .png.")
    if width.ndim or not NARROWEST <= width <= WIDEST:
        raise InputError(f"width_mm must be one number from {NARROWEST} to {WIDEST}; got {width_mm!r:.80}.")
    publish(path.parent, {path.name: as_file(for_print(figure, float(width), title), kind, PRINT_DPI)})


def as_file(figure: Figure, kind: str, dpi: int = SCREEN_DPI, title: str = "") -> bytes:
    """An SVG keeps the `title` for a screen reader."""
    metadata = METADATA[kind] | ({"Title": title} if title and kind == "svg" else {})
    buffer = io.BytesIO()
    # Journals refuse matplotlib's usual Type 3 fonts. A user's own setting to crop would change the width.
    with rc_context({"svg.hashsalt": "eoslib", "pdf.fonttype": 42, "savefig.bbox": "standard"}):
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=metadata)
    return _renumbered(buffer.getvalue()) if kind == "svg" else buffer.getvalue()


def _renumbered(svg: bytes) -> bytes:
    """matplotlib's ids are hashes of floats, whose last digits differ between processors."""
    numbers: dict[bytes, int] = {}
    hashed = rb'(?:(?<=id=")|(?<=url\(#)|(?<=href="#))(?:[pmh]|image|C\w+_)[0-9a-f]{10}\b'
    return re.sub(hashed, lambda found: b"part%d" % numbers.setdefault(found[0], len(numbers)), svg)


def for_print(shown: Any, width_mm: float, title: bool) -> Figure:
    """A copy at this width. Its words are wrapped, and it grows as tall as its title and legend need."""
    width = width_mm / MM_PER_INCH
    figure = _copy_of(shown, width)
    own_titles = [panel.title for panel in figure.axes if len(figure.axes) == 1]
    for heading in (*figure.texts, *own_titles):
        if not (title and heading.get_text()):
            heading.set(text="", in_layout=False)
    figure.draw_without_rendering()
    panels_height = Bbox.union([panel.get_tightbbox() for panel in figure.axes]).height / figure.dpi
    scale = max(width / figure.get_figwidth(), LEAST_SCALE)
    _shrink(figure, min(scale, 1))

    height = scale * panels_height
    for panel in figure.axes:
        if grid := panel.get_gridspec():
            grid.update(wspace=0, hspace=0)  # the layout engine makes room for the words between panels
            _wrap(panel.title, 0.8 * width / min(grid.ncols, 2 if width < TWO_COLUMNS else 5))
        _wrap(panel.xaxis.label, 0.8 * width)
        _wrap(panel.yaxis.label, 0.8 * height)
    for heading in figure.texts:
        _wrap(heading, 0.95 * width)
    _move_legends_below(figure, width)
    beside = *figure.texts, *figure.legends
    figure.set_size_inches(
        width, height + sum(part.get_window_extent().height for part in beside) / figure.dpi
    )
    figure.set_layout_engine("constrained")

    figure.draw_without_rendering()
    if not all(
        figure.bbox_inches.padded(0.01).contains(*corner) for corner in figure.get_tightbbox().corners()
    ):
        raise InputError(f"At {width_mm:g} mm, part of this figure would be cut off; give a larger width_mm.")
    return figure


def _copy_of(shown: Any, width: float) -> Any:
    if hasattr(shown, "to_frame") and hasattr(shown, "plot"):  # a diagram, which draws itself
        shown = shown.plot(new_figure("").add_subplot())
    if width < TWO_COLUMNS and getattr(shown, "narrower", None):
        shown = shown.narrower()
    if not (isinstance(getattr(shown, "figure", None), Figure) and shown.figure.axes):
        raise InputError(f"{shown!r:.60} is not a figure; help(eoslib.save_figure) lists what can be saved.")
    figure = deepcopy(shown.figure)
    if figure.canvas.manager:  # pyplot would show the copy too
        from matplotlib import pyplot

        pyplot.close(figure)
    FigureCanvasAgg(figure)
    return figure


def _shrink(figure: Any, scale: float) -> None:
    for panel in figure.axes:
        panel.tick_params(labelsize=max(10 * scale, SMALLEST_TEXT), length=3.5 * scale, pad=3 * scale)
    for text in figure.findobj(Text):
        text.set_fontsize(max(text.get_fontsize() * scale, SMALLEST_TEXT))
    for line in figure.findobj(Line2D):
        line.set(linewidth=line.get_linewidth() * scale, markersize=line.get_markersize() * scale)


def _wrap(text: Any, inches: float) -> None:
    """Break it into lines of at most this length, and never between a number and its unit."""
    words = re.sub(
        r"(?<=\d) (?=%|°|(K|M?Pa|bar|atm)\b)", "\N{NO-BREAK SPACE}", text.get_text().replace("\n", " ")
    )
    text.set(text=words, wrap=False)
    if (length := max(text.get_window_extent().size) / text.figure.dpi) > inches:
        has_formula = text.get_parse_math() and "$" in words
        shown = re.sub(r"\$.*?\$", "xx", words) if has_formula else words  # a formula's markup takes no room
        letters = max(int(0.95 * len(shown) * inches / length), 12)
        text.set_text(textwrap.fill(words, letters, break_long_words=not has_formula, break_on_hyphens=False))


def _move_legends_below(figure: Any, width: float) -> None:
    """Make them one legend under the panels, in as many columns as fit."""
    handles, labels = [], []
    for old in filter(None, [*figure.legends, *(panel.get_legend() for panel in figure.axes)]):
        old.set_visible(False)
        handles += old.legend_handles
        labels += old.get_texts()
    for label in labels:
        _wrap(label, width - 0.65)
    look = {"loc": "outside lower center", "frameon": False, "handlelength": 4, "columnspacing": 1}
    for columns in (4, 3, 2, 1) if labels else ():
        figure.legends.clear()
        legend = figure.legend(handles, [""] * len(labels), ncols=columns, prop=labels[0].get_font(), **look)
        for text, label in zip(legend.get_texts(), labels):
            text.set(text=label.get_text(), parse_math=label.get_parse_math())
        if legend.get_window_extent().width / figure.dpi < 0.97 * width:
            break
