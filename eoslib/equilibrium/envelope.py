"""Where in T and P does the mixture have two phases? Its envelope is the stable part of its boundary."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import compress, groupby
from typing import Any

import numpy as np

from ..errors import ConvergenceError, attempt
from ..numerics.arrays import Array
from ..properties.contract import OnePhase, TwoPhase
from .boundary.continuation import T_WEIGHT, Curve
from .boundary.equations import Boundary
from .boundary.find_curves import AT_THE_END, P_MAX, P_START, Traced, lowest_temperature, trace
from .drawn import Drawn, numbered, slices_of
from .flash_edges import LN_P, Lines
from .missing_phases import CAUTIONS, DISSOLVED, FLAGS, SOLID
from .phase_kind import for_equilibrium, water_in

MEETS = 1.2  # two pieces meet at a corner if their gap is about one step of each
WATER_ISOBARS = np.linspace(np.log(P_START), np.log(P_MAX), 40)  # ln P of the points on a water line
LOW = 0.1  # of the highest pressure. A curve that ends below this looks whole in a diagram.
FREEZES = "the fluid is about to freeze"
AT_THE_TOP = 0.97  # of the highest pressure traced


@dataclass(frozen=True)
class Point:
    T: float
    P: float


@dataclass(frozen=True, eq=False, repr=False)
class Envelope(Drawn):
    """Saturation points from the dew point at 1 bar round to the bubble point at 1 bar.

    It may stop sooner, where the fluid would freeze. If it does not close in either way, `complete` is False and
    `note` says why; `pieces` are then its unbroken stretches. A landmark that the curve does not reach is None.
    The cricondenbar of an open envelope is the first peak in its pressure, if it has one.
    """

    T: Array
    P: Array
    dew: Array  # True at dew points, False at bubble points
    pieces: tuple[slice, ...]
    critical: Point | None
    cricondentherm: Point | None
    cricondenbar: Point | None
    complete: bool
    loose_ends: dict[Point, str]  # why the curve ends at each point other than 1 bar
    missing_phases: tuple[str, ...]  # the cautions that apply to some part of it
    kij_caution: str
    model_name: str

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

    def to_frame(self) -> Any:
        """A row for each point. The curve is broken between one `piece` and the next."""
        import pandas as pd

        kind = np.where(self.dew, "dew", "bubble")
        return pd.DataFrame({"T_K": self.T, "P_Pa": self.P, "kind": kind, "piece": numbered(self.pieces)})

    def _diagram(self) -> Any:
        from ..plots.diagrams import of_envelope

        return of_envelope(self)

    def __repr__(self) -> str:
        return f"<{self.model_name} envelope: {self.T.size} points. {self.note}".strip() + ">"


@dataclass
class _Piece:
    """A stable stretch of a curve. `reach` is how far past each end the true end may lie."""

    Y: Array
    reach: tuple[float, float]


def _gap(a: Array, b: Array) -> float:
    return float(np.hypot(T_WEIGHT**0.5 * (a[-2] - b[-2]), a[-1] - b[-1]))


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
    with np.errstate(all="ignore"):
        traced = trace(model, P_START)
        water_line, near_water = _water_line(model)
        if not (pieces := _stable_pieces(traced) + water_line):
            raise ConvergenceError(
                f"{model.name} gives no stable saturation point to start the envelope from."
            )
        chains = _join(pieces)
        Y = np.hstack([piece.Y for chain in chains for piece in chain])
        dew, critical = Boundary(model).is_dew(Y), _critical(traced)

    T, P = np.exp(Y[-2:])
    slices = slices_of([sum(piece.Y.shape[1] for piece in chain) for chain in chains])
    ends = [k for piece in slices for k in (piece.start, piece.stop - 1)]
    loose = [Point(T[k], P[k]) for k in ends if P[k] > AT_THE_END * P_START]
    why = {end: _why_it_ends(model, traced, end) for end in loose}
    comes_down = set(why.values()) <= {FREEZES} and P.argmax() not in ends
    complete = len(chains) == 1 and comes_down and bool(dew[0] != dew[-1])

    def highest(values: Array) -> Point | None:
        k = int(np.argmax(values))
        return None if k in ends else Point(float(T[k]), float(P[k]))

    likely = np.hstack([near_water, *(flagged[:, _exists(stable, flagged)] for _, stable, flagged in traced)])
    landmarks = critical, highest(T), highest(P) or _peak(chains)
    cautions = tuple(compress(CAUTIONS, map(np.any, likely))), model.kij_caution
    return Envelope(T, P, dew, slices, *landmarks, complete, why, *cautions, model.name)


def envelopes_of(models: list[OnePhase]) -> dict[str, Envelope | None]:
    """Each model's envelope by its name, or None if it cannot trace one."""
    return {model.name: attempt(partial(envelope, model)).answer for model in models}


def _exists(stable: Array, flagged: Array) -> Array:
    return stable & ~flagged[[SOLID, DISSOLVED]].any(axis=0)


def _water_line(model: TwoPhase) -> tuple[list[_Piece], Array]:
    """Where free water is the first new phase, by the flash on a ladder of isobars; and the FLAGS there."""
    if not 0 < water_in(model, model.own_fractions) < 1:
        return [], np.zeros((len(FLAGS), 0), bool)
    points = Lines(model, LN_P, WATER_ISOBARS, dew=True).scanned()
    points = points.only(_exists(points.of_water & ~points.retrograde, points.flagged))
    Y = np.vstack(
        [np.ones((len(points.x) + 1, points.line.size)), points.at]
    )  # as a Boundary has its dew points
    runs = np.split(Y, np.flatnonzero(np.diff(points.line) != 1) + 1, axis=1)
    step = WATER_ISOBARS[1] - WATER_ISOBARS[0]
    return [_Piece(run, (step, step)) for run in runs if run.shape[1] > 1], points.flagged


def _stable_pieces(traced: Traced) -> list[_Piece]:
    """The stable stretches of each curve that no earlier curve has covered."""
    pieces: list[_Piece] = []
    seen: list[Curve] = []
    for curve, in_equilibrium, flagged in traced:
        Y, last, stable = curve.Y, curve.Y.shape[1] - 1, _exists(in_equilibrium, flagged)
        for is_stable, group in groupby(range(last + 1), stable.__getitem__):
            run = list(group)
            if is_stable and len(run) > 1 and not any(c.passes(Y[:, [run[len(run) // 2]]]) for c in seen):
                a, b = run[0], run[-1]
                reach = _gap(Y[:, a], Y[:, max(a - 1, 0)]), _gap(Y[:, b], Y[:, min(b + 1, last)])
                pieces.append(_Piece(Y[:, run], reach))
        seen.append(curve)
    return pieces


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
            i, nearest = min(options, key=lambda option: _gap(tip.Y[:, -1], option[1].Y[:, 0]))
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
