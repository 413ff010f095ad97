"""A seeded sweep of flashes and envelopes that counts every kind of failure.

    python -m benchmarks.sweep [ANALYSES_FILE]

The file's gases are added to the generated rich and CO2-rich ones. Exits non-zero on any failure.
"""

import sys
import warnings
from collections import Counter
from functools import partial
from itertools import product
from typing import Any

import CoolProp
import numpy as np

import eoslib
from eoslib.comparison.reference import reference_model
from eoslib.equilibrium.missing_phases import REFUSALS
from eoslib.equilibrium.water import solver_of

from .peers import coolprop_state, lighter_fraction, thermo_flasher, thermo_gibbs

FAULTS = (
    "unconverged",
    "trivial splits",
    "unequal fugacities",
    "open mass balances",
    "higher Gibbs energy than the peer",
    "envelopes failed",
    "envelope points off the boundary",
)
STATES = {"PR": 1200, "GERG-2008": 300, "PR-Peneloux": 100, "BWRS": 100}  # for each gas
TYPICAL = {
    "C1": 70,
    "C2": 9,
    "C3": 6,
    "iC4": 1.5,
    "nC4": 2.5,
    "nC5": 1.5,
    "C6": 1,
    "C8": 0.3,
    "N2": 2,
    "CO2": 2,
}


def generated_gases(count: int, rng: np.random.Generator) -> list[eoslib.Mixture]:
    """Rich, CO2-rich and lean gases in turn."""
    gases = []
    for k in range(count):
        amounts = {name: share * rng.lognormal(0, 0.7) for name, share in TYPICAL.items()}
        if k % 3:
            amounts["CO2" if k % 3 == 1 else "C1"] += rng.uniform(40, 1500)
        gases.append(eoslib.Mixture(amounts, normalize=True))
    return gases


def check_gas(model: Any, rng: np.random.Generator, states: int, compared: int) -> Counter[str]:
    """Flash over 100-450 K and 0.1-30 MPa, with two fifths of the states near the critical point."""
    counts: Counter[str] = Counter(gases=1, flashes=states)
    gas = model.mixture
    centre = gas.fractions @ gas.Tc, gas.fractions @ gas.Pc
    try:
        env = eoslib.envelope(model)
        counts["envelopes complete" if env.complete else "envelopes marked open"] += 1
        centre = (env.critical.T, env.critical.P) if env.critical else centre
        if gas.fractions.max() < 1:
            counts["envelope points off the boundary"] += _off_boundary(model, env)
    except eoslib.NoSolutionError:
        counts["envelopes failed"] += 1

    T, P = rng.uniform(100, 450, states), np.exp(rng.uniform(np.log(1e5), np.log(30e6), states))
    near = rng.random(states) < 0.4
    spread = 10 ** rng.uniform(-4.5, -1.3, near.sum())
    T[near], P[near] = (
        c * np.exp(scale * spread * rng.normal(size=spread.size)) for c, scale in zip(centre, (1, 3))
    )

    f = eoslib.flash(model, T, P, errors="mask")
    counts.update(f"refused, as {reason}" for reason in f.reason if reason in REFUSALS)
    counts["unconverged"] += int((~np.isin(f.reason, ["", *REFUSALS])).sum())
    k, lighter = np.flatnonzero(f.fluid_splits()), lighter_fraction(f)
    x, y, solver = f.x.data[k], f.y.data[k], solver_of(model)
    water = f.water_fraction.data[k, None] * np.equal(gas.substances, "water")
    whole = lighter.data[k, None] * y + f.liquid_fraction.data[k, None] * x + water
    with np.errstate(all="ignore"):
        ln_f = [np.log(w.T) + solver.phase_fugacity(T[k], P[k], w.T, np.zeros(k.size))[1] for w in (x, y)]
    present = gas.fractions > 0
    counts["two-phase"] += k.size
    counts["trivial splits"] += int((np.abs(np.log(y[:, present] / x[:, present])).max(axis=1) < 1e-5).sum())
    counts["unequal fugacities"] += int((~(np.abs(ln_f[0] - ln_f[1])[present] < 1e-8)).any(axis=0).sum())
    counts["open mass balances"] += int((np.abs(whole - gas.fractions).max(axis=1) > 1e-12).sum())

    is_dry = "water" not in gas.substances  # benchmarks/water.py has the wet comparison
    if compared and gas.fractions.max() < 1 and is_dry and model.name in ("GERG-2008", "PR", "SRK"):
        peer = (
            partial(_coolprop, model)
            if model.name == "GERG-2008"
            else partial(_thermo, thermo_flasher(model))
        )
        no_solid = ["solid" not in caution for caution in f.caution]  # the peers take a solid for a liquid
        for k in np.flatnonzero((f.reason == "") & no_solid)[:compared]:
            ours = [lighter[k], 1 - lighter[k]], [f.y.data[k], f.x.data[k]]
            counts[_verdict(peer(gas, T[k], P[k], ours), 1 + f.two_phase[k])] += 1
    return counts


def _off_boundary(model: Any, env: Any) -> int:
    """The flash is an independent algorithm: beside each envelope point it must find a single phase."""
    changes = np.diff(env.dew, prepend=env.dew[0]) | np.diff(env.dew, append=env.dew[-1])
    width = np.where(changes, 5e-4, 1e-4)  # a critical point is interpolated, and not solved for
    sides = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])[:, :, None] * width + 1
    f = eoslib.flash(model, env.T * sides[:, 0], env.P * sides[:, 1], errors="mask")
    return int(f.two_phase.filled(True).all(axis=0).sum())


def _thermo(flasher: Any, gas: Any, T: float, P: float, ours: Any) -> tuple[int, float] | None:
    """The peer's count of phases, and our Gibbs energy less its own. None if it fails."""
    try:
        theirs = flasher.flash(T=T, P=P, zs=gas.fractions.tolist())
    except Exception:  # thermo raises many kinds
        return None
    gibbs = thermo_gibbs(flasher, T, P, theirs.betas, [phase.zs for phase in theirs.phases])
    return theirs.phase_count, thermo_gibbs(flasher, T, P, *ours) - gibbs


def _coolprop(model: Any, gas: Any, T: float, P: float, ours: Any) -> tuple[int, float] | None:
    """The same for GERG-2008. Both answers are weighed by our equation, which the tests hold to pyaga8's."""

    def gibbs(amounts: Any, compositions: Any) -> float:
        x = np.array(compositions).T
        ln_phi = model.phase_fugacity(np.full(2, T), np.full(2, P), x, np.zeros(2))[1]
        return amounts @ (x * (np.log(np.maximum(x, 1e-300)) + ln_phi)).sum(axis=0)

    try:
        (state := coolprop_state("GERG2008", gas)).update(CoolProp.PT_INPUTS, P, T)
    except ValueError:
        return None
    if not 0 < state.Q() < 1:
        return 1, gibbs(*ours) - gibbs([1, 0], [gas.fractions] * 2)
    # Close its mass balance exactly, as an error there would change the energy at first order.
    y, beta = np.array(state.mole_fractions_vapor()), state.Q()
    x = (gas.fractions - beta * y) / (1 - beta)
    return 2, gibbs(*ours) - gibbs([beta, 1 - beta], [y, x])


def _verdict(peer: tuple[int, float] | None, phases: int) -> str:
    if peer is None:
        return "the peer failed"
    if peer[1] > 1e-9:
        return "higher Gibbs energy than the peer"
    if peer[0] == phases:
        return "phase count as the peer's"
    # CoolProp sometimes ends on a split whose phases hardly differ. Its energy is then ours, to rounding.
    return f"other phase count, {'lower' if peer[1] < -1e-14 else 'the same'} Gibbs energy"


def sweep(gases: list[eoslib.Mixture], states: int, compared: int, name: str = "PR") -> Counter[str]:
    rng, counts = np.random.default_rng(2008), Counter[str]()
    with warnings.catch_warnings(action="ignore"):
        for gas in gases:
            found = check_gas(
                reference_model(gas)[0] if name == "GERG-2008" else eoslib.model(name, gas),
                rng,
                states,
                compared,
            )
            if faults := {fault: found[fault] for fault in FAULTS if found[fault]}:
                print(faults, gas)
            counts.update(found)
    return counts


def main() -> None:
    groups = {"generated": generated_gases(90, np.random.default_rng(1))}
    groups |= {path: list(eoslib.read_samples(path).values()) for path in sys.argv[1:]}
    failed = False
    for (title, gases), (name, states) in product(groups.items(), STATES.items()):
        counts = sweep(gases, states, compared=10, name=name)
        print(
            f"{name}, {title}",
            *(f"{counts[key]:9,} {key}" for key in dict.fromkeys([*counts, *FAULTS])),
            sep="\n",
        )
        failed |= any(counts[fault] for fault in FAULTS)
    sys.exit(failed)


if __name__ == "__main__":
    main()
