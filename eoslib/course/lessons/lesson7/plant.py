"""The capstone's design brief, its measurements, and the keys to its numeric exercises."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ....errors import InputError
from ....fluids.components import ideal_gas_properties
from ....fluids.ideal_gas import R
from ....fluids.mixture import Mixture
from ....numerics.arrays import Array
from ....paths import DATA
from ....plots.charts import Picture
from ....running.parameters import number
from ... import program
from ...checker.inputs import constants_of
from ...checker.numeric import Key
from ...own_gas import gas_and_state
from ..drawing import arrow, finished, say, small_frame

CARRY_OVER, COOLING = 0.05, 0.9  # the worst case that the notebook asks the design to survive
TRACE = "n-decane"  # in every brief, if only with a fraction of zero, so that a student can add some
PAIR = Mixture({"methane": 0.5, "CO2": 0.5})  # of the measurements


@dataclass(frozen=True, eq=False)
class Plant:
    """The data of a design, in SI units."""

    gas: Mixture
    T_in: float
    P_in: float
    P_pipe: float
    T_spec: float
    constants: tuple
    cp: Array  # of each component as an ideal gas, midway between T_in and T_spec

    @property
    def z(self) -> Array:
        return self.gas.fractions


def _separator(plant: Plant, P: float, cooling: float = 1) -> tuple[float, float, Array, Array]:
    """Its T, beta, x and y, if the valve gives this share of the calculated cooling."""
    Tc, Pc, omega, kij = plant.constants
    T = program.valve_temperature(plant.z, plant.T_in, plant.P_in, P, Tc, Pc, omega, kij, plant.cp)
    T = plant.T_in + cooling * (T - plant.T_in)
    return T, *program.pt_flash(plant.z, T, P, *plant.constants)


def _sales_dew_point(plant: Plant, P: float, carry_over: float = 0, cooling: float = 1) -> float:
    _, beta, x, y = _separator(plant, P, cooling)
    moles = beta * y + carry_over * (1 - beta) * x if 0 < beta < 1 else plant.z
    return program.dew_temperature(moles / moles.sum(), plant.P_pipe, *plant.constants)


@cache
def _design(plant: Plant, carry_over: float = 0, cooling: float = 1) -> float:
    """The highest separator pressure that meets the specification."""
    return brentq(
        lambda P: _sales_dew_point(plant, P, carry_over, cooling) - plant.T_spec,
        plant.P_pipe,
        plant.P_in,
        xtol=100,
    )


def brief(
    composition: str | Mapping[str, float], T_K: Any, P_bar: Any, pipeline_bar: Any, dew_point_K: Any
) -> Plant:
    """The notebook's parameters as a Plant, once it is clear that they pose a problem with an answer."""
    feed, T_in, P_in = gas_and_state(composition, T_K, P_bar)
    amounts: dict[Any, float] = dict(zip(feed.components, feed.fractions))
    gas = Mixture(amounts if TRACE in feed.names else amounts | {TRACE: 0})
    P_pipe = 1e5 * number(pipeline_bar, "pipeline_bar", 1, P_in / 1e5)
    T_spec = number(dew_point_K, "dew_point_K", 200, 350)
    cp = np.array([ideal_gas_properties(c, np.array([(T_in + T_spec) / 2]))[0, 0] for c in gas.components])
    plant = Plant(gas, T_in, P_in, P_pipe, T_spec, constants_of(gas), cp)
    try:
        untreated = _sales_dew_point(plant, P_in)
        best = _sales_dew_point(plant, P_pipe, CARRY_OVER, COOLING)
    except (ValueError, RuntimeError) as error:
        raise InputError(
            f"The capstone's program cannot treat this gas ({error}) It needs a natural gas with some propane and"
            " heavier, and a pipeline_bar below the top of the sales gas's envelope."
        ) from error
    if untreated <= T_spec:
        raise InputError(
            f"With no valve at all, the sales gas has a dew point of {untreated:.1f} K. Set dew_point_K below that,"
            " or choose a richer or warmer feed."
        )
    if best >= T_spec:
        raise InputError(
            f"With the design's margins, the valve can reach a dew point of only {best:.1f} K. Set dew_point_K above"
            " that, raise P_bar or lower T_K."
        )
    return plant


def flowsheet(plant: Plant) -> Picture:
    frame = small_frame("The plant, and its brief", (6.4, 3.4), xlim=(0, 10), ylim=(0, 5))
    frame.set_axis_off()
    frame.fill([2.6, 3.4, 3.4, 2.6], [2.2, 2.8, 2.2, 2.8], facecolor="white", edgecolor="black")
    frame.fill([4.4, 6.2, 6.2, 4.4], [1.2, 1.2, 1.8, 1.8], color="#56b4e9")
    frame.fill([4.4, 6.2, 6.2, 4.4], [1.2, 1.2, 3.8, 3.8], fill=False, linewidth=2)
    frame.plot([5.3, 5.3], [3.8, 4.4], "k", [5.3, 5.3], [1.2, 0.6], "k", linewidth=1)
    for start, end, height in ((0, 2.6, 2.5), (3.4, 4.4, 2.5), (5.3, 10, 4.4), (5.3, 7.4, 0.6)):
        arrow(frame, (start, height), (end, height), "black", width=1)
    feed = f"{plant.T_in:g} K, {plant.P_in / 1e5:g} bar"
    demand = f"dew point at most {plant.T_spec:g} K\nat {plant.P_pipe / 1e5:g} bar"
    labels = {
        "feed, z": (1.2, 2.8),
        feed: (1.2, 2.15),
        "valve": (3, 3.1),
        "separator\nP = ?": (5.3, 2.8),
        "sales gas, y": (8.2, 4.7),
        demand: (8.2, 3.9),
        "liquid, x": (8.2, 0.6),
    }
    for text, place in labels.items():
        say(frame, text, place)
    return finished(
        frame,
        f"The feed, at {feed}, passes through a valve into a separator, whose pressure is to be chosen. Liquid"
        f" leaves at the bottom. Sales gas leaves at the top, and must have a {demand}.",
    )


def measurements() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The densities up to 40 % CO2, and the two-phase points at 293 K."""
    densities = pd.read_csv(DATA / "measurements" / "co2_ch4_density_liu2017.csv")
    splits = pd.read_csv(DATA / "measurements" / "co2_ch4_vle_petropoulou2018.csv")
    return densities.query("x_CO2_molfrac < 0.5"), splits.query("T_liq_K < 294 and x_CO2_molfrac < 0.999")


def separator_pressure(plant: Plant) -> Key:
    mistakes = [(_design(plant), "That is in Pa. Give bar.")]
    if _separator(plant, plant.P_pipe)[0] < plant.T_spec < plant.T_in:
        cold_enough = brentq(
            lambda P: _separator(plant, P)[0] - plant.T_spec, plant.P_pipe, plant.P_in, xtol=100
        )
        hint = "There the separator is at the specified temperature. Its gas has another dew point in the pipeline."
        mistakes.append((cold_enough / 1e5, hint))
    return Key(_design(plant) / 1e5, mistakes)


def separator_liquid(plant: Plant) -> Key:
    _, beta, x, _ = _separator(plant, _design(plant))
    moles = 1000 * (1 - beta)
    mistakes = [
        (moles, "That is in moles. Give kg."),
        (moles * plant.gas.molar_mass, "The liquid's molar mass is not the feed's."),
    ]
    return Key(moles * (x @ plant.gas.molar_masses), mistakes, tolerance=0.005)


def density_error() -> Key:
    (Tc, Pc, omega, kij), rows = constants_of(PAIR), measurements()[0]

    def errors(kij: Array) -> Array:
        densities = []
        for CO2, T, P in zip(rows.x_CO2_molfrac, rows.T_K, 1e3 * rows.p_kPa):
            x = np.array([1 - CO2, CO2])
            a, b = program.mix_ab(x, *program.pr_ab(T, Tc, Pc, omega), kij)
            densities.append(
                P
                * (x @ PAIR.molar_masses)
                / (program.stable_z(a * P / (R * T) ** 2, b * P / (R * T)) * R * T)
            )
        return 100 * (np.array(densities) / rows.rho_kg_m3.to_numpy() - 1)

    mistakes = [(abs(errors(0 * kij)).mean(), "That is with no kij.")]
    return Key(abs(errors(kij)).mean(), mistakes, tolerance=0.01)


def k_value_error() -> Key:
    constants, rows = constants_of(PAIR), measurements()[1]
    x, y = (np.column_stack([1 - CO2, CO2]) for CO2 in (rows.x_CO2_molfrac, rows.y_CO2_molfrac))
    flashes = [
        program.pt_flash(z, T, P, *constants)
        for z, T, P in zip((x + y) / 2, rows.T_liq_K, 1e3 * rows.p_liq_kPa)
    ]
    K = np.array([vapor / liquid for _, liquid, vapor in flashes])
    methane, CO2 = (program.mean_error(K[:, i], (y / x)[:, i]) for i in (0, 1))
    mistakes = [(CO2, "That is CO2's K. The table's fractions are CO2's, so take them from 1.")]
    return Key(methane, mistakes, tolerance=0.01)


def carry_over_rise(plant: Plant) -> Key:
    wet = _sales_dew_point(plant, _design(plant), CARRY_OVER)
    return Key(wet - plant.T_spec, [(wet, "That is the dew point. Give its rise.")], tolerance=0.03)


def safe_pressure(plant: Plant) -> Key:
    mistakes = [
        (_design(plant, CARRY_OVER) / 1e5, "That allows for the carry-over, but not for the weaker cooling."),
        (_design(plant, 0, COOLING) / 1e5, "That allows for the weaker cooling, but not for the carry-over."),
    ]
    return Key(_design(plant, CARRY_OVER, COOLING) / 1e5, mistakes)
