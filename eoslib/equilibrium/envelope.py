"""Where in T and P does the mixture have two phases? Its envelope is the stable part of its boundary."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from ..errors import ConvergenceError, attempt
from ..numerics.arrays import Array
from ..properties.contract import OnePhase, TwoPhase
from .boundary.continuation import Curve
from .boundary.equations import LN_P, LN_T, T_WEIGHT, Boundary
from .boundary.find_curves import AT_THE_END, P_MAX, P_START, Traced, lowest_temperature, remembered, trace
from .drawn import Drawn, slices_of
from .flash_edges import Lines
from .phase_kind import for_equilibrium, water_in
from .reasons import CAUTIONS, DISSOLVED, FLAGS, SOLID

MEETS = 1.2  # two pieces meet at a corner if their gap is about one step of each
WATER_ISOBARS = np.linspace(np.log(P_START), np.log(P_MAX), 40)  # ln P of the points on a water line
LOW = 0.1  # of the highest pressure. A curve that ends below this looks whole in a diagram.
FREEZES = "the fluid is about to freeze"
AT_THE_TOP = 0.97  # of the highest pressure traced


class Point(NamedTuple):
    T: float
    P: float


@dataclass(frozen=True, eq=False, repr=False)
class Envelope(Drawn):
    """Saturation points from the dew point at 1 bar round to the bubble point at 1 bar.

    It may stop sooner, where the fluid would freeze. If it does not close in either way, `complete` is False and
    `note` says why; `pieces` are then its unbroken stretches. A landmark that the curve does not reach is None.
    The cricondenbar of an open envelope is the first peak in its pressure, if it has one.
    """

    dew: Array  # True at dew points, False at bubble points
    critical: Point | None
    cricondentherm: Point | None
    cricondenbar: Point | None
    loose_ends: dict[Point, str]  # why the curve ends at each point other than 1 bar
    missing_phases: tuple[str, ...]  # the cautions that apply to some part of it
    kij_caution: str

    @property
    def note(self) -> str:
        return self.note_with(lambda T, P: f"{T:.0f} K and {P / 1e5:.4g} bar")

    def note_with(self, place: Callable[[float, float], str]) -> str:
        """`place` words a temperature and a pressure."""
        notes = [f"It ends at {place(end.T, end.P)}, where {why}." for end, why in self.loose_ends.items()]
        if not self.complete:
            shape = "stops short of atmospheric pressure" if self.looks_whole else "is open or incomplete"
            notes.insert(0, f"The envelope {shape}.")
        notes += [f"Along part of the envelope, {text}." for text in self.missing_phases]
        return " ".join([*notes, f"{self.kij_caution}."] if self.kij_caution else notes)

    @property
    def looks_whole(self) -> bool:
        """Whether it is one curve that comes back to a low pressure, even if not quite to 1 bar."""
        returns = self.dew[0] != self.dew[-1] and self.P[[0, -1]].max() < LOW * self.P.max()
        return self.complete or len(self.pieces) == 1 and bool(returns)

    def _columns(self) -> dict[str, Any]:
        return {"kind": np.where(self.dew, "dew", "bubble")}

    def _diagram(self) -> Any:
        from ..plots.diagrams import of_envelope

        return of_envelope(self)

    def __repr__(self) -> str:
        return f"<{self.model_name} envelope: {self.T.size} points. {self.note}".strip() + ">"


class _Piece(NamedTuple):
    """A stable stretch of a curve. `reach` is how far past each end the true end may lie."""

    Y: Array
    reach: Array


def envelope(model: OnePhase) -> Envelope:
    """Trace the dew and bubble lines, which enclose the states that have two phases.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.

    Returns:
        An Envelope. It has the arrays `T` (K), `P` (Pa) and `dew`; the points `critical`, `cricondentherm` and
        `cricondenbar`; `complete` and a `note` on why not; and the methods `plot` and `to_frame`.

    >>> import eoslib
    >>> env = envelope(eoslib.model("PR", eoslib.Mixture({"C1": 0.85, "C2": 0.15}), kij=0))
    >>> env.complete, round(env.critical.T, 1), round(env.critical.P / 1e5, 1)
    (True, 218.6, 62.1)
    """
    model = for_equilibrium(model, "a phase envelope")
    traced = trace(model, P_START)
    water_line, near_water = _water_line(model)
    if not (chains := _join([_piece(*found) for found in stable_runs(traced)] + water_line)):
        raise ConvergenceError(f"{model.name} gives no stable saturation point to start the envelope from.")
    stretches = [np.hstack([piece.Y for piece in chain]) for chain in chains]
    Y, pieces = np.hstack(stretches), slices_of(stretches)
    (T, P), dew = np.exp(Y[-2:]), Boundary(model).is_dew(Y)

    ends = [k for piece in pieces for k in (piece.start, piece.stop - 1)]
    loose = [_point(Y[:, k]) for k in ends if P[k] > AT_THE_END * P_START]
    why = {end: _why_it_ends(model, traced, end) for end in loose}
    comes_down = set(why.values()) <= {FREEZES} and P.argmax() not in ends
    hottest, highest = (None if k in ends else _point(Y[:, k]) for k in (T.argmax(), P.argmax()))
    likely = np.hstack([near_water, *(flagged[:, _exists(stable, flagged)] for _, stable, flagged in traced)])
    return Envelope(
        T=T,
        P=P,
        dew=dew,
        pieces=pieces,
        critical=_critical(traced),
        cricondentherm=hottest,
        cricondenbar=highest or _peak(chains),
        complete=len(chains) == 1 and comes_down and bool(dew[0] != dew[-1]),
        loose_ends=why,
        missing_phases=tuple(compress(CAUTIONS, map(np.any, likely))),
        kij_caution=model.kij_caution,
        model_name=model.name,
    )


@remembered
def envelope_if_any(model: OnePhase) -> Envelope | None:
    """For callers that only read it, as they all share one."""
    return attempt(partial(envelope, model)).answer


def envelopes_of(models: list[OnePhase]) -> dict[str, Envelope | None]:
    """Each model's envelope by its name, or None if it cannot trace one."""
    return {model.name: envelope_if_any(model) for model in models}


def _exists(stable: Array, flagged: Array) -> Array:
    return stable & ~flagged[[SOLID, DISSOLVED]].any(axis=0)


def _water_line(model: TwoPhase) -> tuple[list[_Piece], Array]:
    """Where free water is the first new phase, by the flash on a ladder of isobars; and the FLAGS there."""
    if not 0 < water_in(model, model.own_fractions) < 1:
        return [], np.zeros((len(FLAGS), 0), bool)
    points = Lines(model, LN_P, WATER_ISOBARS, dew=True).scanned()
    points = points.only(_exists(points.of_water & ~points.retrograde, points.flagged))
    Y = np.pad(points.at, ((len(points.x) + 1, 0), (0, 0)), constant_values=1)  # as a Boundary's dew points
    reach = np.diff(WATER_ISOBARS[:3])
    return [_Piece(run, reach) for run in _runs(Y, points.line)], points.flagged


def stable_runs(traced: Traced) -> Iterator[tuple[Curve, Array]]:
    """The stable stretches that no earlier curve has covered: each one's curve, and its points' numbers on that."""
    for count, (curve, stable, flagged) in enumerate(traced):
        k = np.flatnonzero(_exists(stable, flagged))
        for run in _runs(k, k):
            if not any(earlier.passes(curve.Y[:, [run[run.size // 2]]]) for earlier, _, _ in traced[:count]):
                yield curve, run


def _piece(curve: Curve, run: Array) -> _Piece:
    steps = np.pad(_gap(curve.Y[:, :-1], curve.Y[:, 1:]), 1)
    return _Piece(curve.Y[:, run], steps[[run[0], run[-1] + 1]])


def _runs(items: Array, numbers: Array) -> list[Array]:
    """Cut the items wherever their numbers are not consecutive, and drop any that is left alone."""
    runs = np.split(items, np.flatnonzero(np.diff(numbers) != 1) + 1, axis=-1)
    return [run for run in runs if run.shape[-1] > 1]


def _gap(a: Array, b: Array) -> Array:
    return np.hypot(T_WEIGHT**0.5 * (a[LN_T] - b[LN_T]), a[LN_P] - b[LN_P])


@np.errstate(all="ignore")
def _critical(traced: Traced) -> Point | None:
    """The warmest of the stable critical points."""
    found = []
    for curve, in_equilibrium, flagged in traced:
        (segments, points), stable = curve.critical_points(), _exists(in_equilibrium, flagged)
        found += [_point(Y) for k, Y in zip(segments, points.T) if stable[k] and stable[k + 1]]
    return max(found, key=lambda point: point.T, default=None)


def _peak(chains: list[list[_Piece]]) -> Point | None:
    """The first peak in P past the warmest dew point. An open envelope may rise again on its cold side."""
    for piece in max(chains, key=lambda chain: max(piece.Y[-2].max() for piece in chain)):
        rises = np.diff(piece.Y[-1]) > 0
        if (peaks := np.flatnonzero(rises[:-1] & ~rises[1:])).size:
            return _point(piece.Y[:, peaks[0] + 1])
    return None


def _point(Y: Array) -> Point:
    return Point(*np.exp(Y[-2:]).tolist())


def _join(pieces: list[_Piece]) -> list[list[_Piece]]:
    """Chain the pieces that meet at a corner, where three phases coexist. The warmest dew line is first."""
    pieces.sort(key=lambda piece: (piece.Y[-1, 0] > np.log(AT_THE_END * P_START), -piece.Y[-2, 0]))
    chains = []
    while pieces:
        chain = [pieces.pop(0)]
        while pieces:
            tip = chain[-1]
            options = [(i, p) for i, q in enumerate(pieces) for p in (q, _Piece(q.Y[:, ::-1], q.reach[::-1]))]
            i, nearest = min(options, key=lambda option: float(_gap(tip.Y[:, -1], option[1].Y[:, 0])))
            if _gap(tip.Y[:, -1], nearest.Y[:, 0]) > MEETS * (tip.reach[1] + nearest.reach[0]):
                break
            chain.append(nearest)
            del pieces[i]
        chains.append(chain)
    return chains


def _why_it_ends(model: OnePhase, traced: Traced, end: Point) -> str:
    if end.P > AT_THE_TOP * P_MAX:
        return "it is still rising"
    if lowest_temperature(model) >= end.T:
        return "a light gas stays undissolved down to the lowest temperature traced"
    for curve, _, flagged in traced:
        beside_solid = np.convolve(flagged[SOLID], [1, 1, 1])[1:-1] > 0
        if (beside_solid & (np.exp(curve.Y[-2]) == end.T)).any():
            return FREEZES
    return "a third phase appears or the curve could not be followed"
