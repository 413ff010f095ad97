"""Each set problem worked another way, by thermo, CoolProp or a closed form. The arguments are its givens."""

from functools import cache

import numpy as np
import thermo
from chemicals.rachford_rice import flash_inner_loop
from chemicals.virial import BVirial_Abbott
from CoolProp import AbstractState, DmolarT_INPUTS, iphase_gas
from scipy.constants import R, zero_Celsius
from scipy.optimize import brentq

import eoslib

C1, CO2, C3, N2 = map(eoslib.component, ("methane", "CO2", "propane", "nitrogen"))


def kelvin(celsius):
    return celsius + zero_Celsius


def pure(fluid, equation=thermo.PR, **state):
    return equation(Tc=fluid.Tc, Pc=fluid.Pc, omega=fluid.omega, **state)


def stable(state, name):
    return getattr(state, f"{name}_{state.more_stable_phase}")


def constants(gas):
    return {"Tcs": list(gas.Tc), "Pcs": list(gas.Pc), "omegas": list(gas.omega)}


def one_phase(amounts, T, P):
    """The mixture, which a problem that ignores condensation must not let condense."""
    gas = eoslib.Mixture(amounts, normalize=True)
    assert not eoslib.flash(eoslib.model("PR", gas), T, P).two_phase.any()
    return gas


def with_kij(equation, gas, T, P):
    return equation(**constants(gas), zs=list(gas.fractions), kijs=[[0, 0.1], [0.1, 0]], T=T, P=P)


def kay(gas, equation=thermo.PR, **state):
    Tc, Pc, omega = (np.average(values, weights=gas.fractions) for values in (gas.Tc, gas.Pc, gas.omega))
    return equation(Tc=Tc, Pc=Pc, omega=omega, **state)


@cache
def flasher(*names):
    gas = eoslib.Mixture(dict.fromkeys(names, 1), normalize=True)
    masses = [1000 * part.molar_mass for part in gas.components]
    package = thermo.ChemicalConstantsPackage(**constants(gas), MWs=masses)
    liquid, vapor = (kind(thermo.PRMIX, constants(gas)) for kind in (thermo.CEOSLiquid, thermo.CEOSGas))
    return thermo.FlashVL(package, None, liquid=liquid, gas=vapor)


def cylinder_pressure(litres, kg, celsius):
    return thermo.VDW(Tc=190.6, Pc=45.99e5, T=kelvin(celsius), V=litres * 16.04e-6 / kg).P / 1e5


def bus_fuel(litres, full_bar, empty_bar, celsius):
    full, empty = (stable(pure(C1, T=kelvin(celsius), P=bar * 1e5), "V") for bar in (full_bar, empty_bar))
    return litres / 1000 * C1.molar_mass * (1 / full - 1 / empty)


def line_pack(km, mm, co2, celsius, low_bar, high_bar):
    T, pressures = kelvin(celsius), 1e5 * np.array([low_bar, high_bar])
    gas = one_phase({"C1": 100 - co2, "CO2": co2}, T, pressures)
    low, high = (stable(with_kij(thermo.PRMIX, gas, T, P), "V") for P in pressures)
    return np.pi * (mm / 2000) ** 2 * km * gas.molar_mass * (1 / high - 1 / low)


def empty_tank(volume, celsius):
    T = kelvin(celsius)
    assert all(pure(C3, T=T, P=P).phase == "l/g" for P in (4e5, 12e5))  # as the statement says
    return volume * C3.molar_mass / pure(C3, T=T, P=1e5).V_g_sat(T)


def stand_in_gas(kg, ethane, propane):
    """Any equation with two constants has corresponding states, so van der Waals's will do."""
    table = [[190.6, 45.99e5, 16.04], [305.3, 48.72e5, 30.07], [369.9, 42.51e5, 44.10]]
    mixed = np.average(table, axis=0, weights=[100 - ethane - propane, ethane, propane])
    test, gas = (
        M / stable(thermo.VDW(Tc=Tc, Pc=Pc, T=1.4 * Tc, P=Pc), "V") for Tc, Pc, M in (table[0], mixed)
    )
    return kg * test / gas


def shut_in_pipe(ethane, propane, cold, bar, warm):
    gas = one_phase({"C1": 100 - ethane - propane, "C2": ethane, "C3": propane}, kelvin(cold), [bar * 1e5])
    return kay(gas, T=kelvin(warm), V=stable(kay(gas, T=kelvin(cold), P=bar * 1e5), "V")).P / 1e5


def cavern_error(ethane, nitrogen, celsius, least, most):
    gas = eoslib.Mixture({"C1": 100 - ethane - nitrogen, "C2": ethane, "N2": nitrogen})
    reference, errors = AbstractState("HEOS", "Methane&Ethane&Nitrogen"), []
    reference.set_mole_fractions(list(gas.fractions))
    reference.specify_phase(iphase_gas)
    for v in np.linspace(least, most, 10) / 1e6:
        reference.update(DmolarT_INPUTS, 1 / v, kelvin(celsius))
        errors.append(kay(gas, thermo.SRK, T=kelvin(celsius), V=v).P / reference.p() - 1)
    return 100 * np.abs(errors).mean()


def co2_from_density(celsius, bar, density):
    def excess(co2):
        gas = eoslib.Mixture({"C1": 100 - co2, "CO2": co2})
        return kay(gas, T=kelvin(celsius), V=gas.molar_mass / density).P - bar * 1e5

    return brentq(excess, 1, 99)


def virial_meter(flow, celsius, bar):
    ideal = R * kelvin(celsius) / (bar * 1e5)
    assert bar * 1e5 < pure(CO2, T=283.15, P=1e5).Psat(283.15)
    return flow * 0.04401 * (1 / (ideal + BVirial_Abbott(kelvin(celsius), 304.1, 73.77e5, 0.224)) - 1 / ideal)


def srk(fluid, name, celsius, bar):
    return stable(pure(fluid, thermo.APISRK, T=kelvin(celsius), P=bar * 1e5), name)


def cooler_duty(flow, bar, hot, cold):
    drop = 39.4 * (hot - cold) + srk(CO2, "H_dep", hot, bar) - srk(CO2, "H_dep", cold, bar)
    return flow / CO2.molar_mass * drop / 1000


def least_work(flow, low_bar, high_bar, celsius):
    ratio = srk(C1, "fugacity", celsius, high_bar) / srk(C1, "fugacity", celsius, low_bar)
    return flow / 3.6e6 / C1.molar_mass * R * kelvin(celsius) * np.log(ratio)


def blending_heat(methane, co2, celsius, line_bar):
    gas = one_phase({"C1": methane, "CO2": co2}, kelvin(celsius), [line_bar * 1e5])
    blend = stable(with_kij(thermo.APISRKMIX, gas, kelvin(celsius), line_bar * 1e5), "H_dep")
    each = (
        methane * (blend - srk(C1, "H_dep", celsius, line_bar)),
        co2 * (blend - srk(CO2, "H_dep", celsius, line_bar)),
    )
    return sum(each) / 1000


def relief_margin(celsius, bar):
    """On the straight line in ln P and 1/T through the critical point and the point that defines ω."""
    line = np.polyfit(np.log([42.51, 42.51 * 10**-1.152]), [1 / 369.9, 1 / (0.7 * 369.9)], 1)
    return 1 / np.polyval(line, np.log(bar)) - kelvin(celsius)


def pump_head(celsius, bar):
    state = pure(C3, T=kelvin(celsius), P=bar * 1e5)
    return (state.P - state.Psat(state.T)) * state.V_l / (C3.molar_mass * 9.81)


def boil_off(bar, kW):
    state = pure(C1, T=120, P=1e5)
    return kW * 86400e3 * C1.molar_mass / state.Hvap(state.Tsat(bar * 1e5))


def cold_compressor(flow, T1, low_bar, high_bar, efficiency):
    def H_and_S(T, bar):
        state = pure(C1, T=T, P=bar * 1e5)
        assert state.more_stable_phase == "g"
        return 33.7 * T + state.H_dep_g, 33.7 * np.log(T) - R * np.log(bar) + state.S_dep_g

    H1, S1 = H_and_S(T1, low_bar)
    T2 = brentq(lambda T: H_and_S(T, high_bar)[1] - S1, 200, 400)
    return flow / C1.molar_mass * (H_and_S(T2, high_bar)[0] - H1) / (10 * efficiency)


def drum_liquid(feed, butane, K1, K2):
    beta = flash_inner_loop([1 - butane / 100, butane / 100], [K1, K2])[0]
    assert 0.1 < beta < 0.9
    return feed * (1 - beta)


def condensate(feed, propane, pentane, T, bar):
    z = np.array([100 - propane - pentane, propane, pentane]) / 100
    state = flasher("C1", "C3", "nC5").flash(T=T, P=bar * 1e5, zs=list(z))
    return feed * 24 * (1 - state.VF) * state.liquid0.MW() / 1000


def keep_it_liquid(butane, methane, celsius):
    z = np.array([methane, 100 - methane - butane, butane]) / 100
    return flasher("C1", "C3", "nC4").flash(T=kelvin(celsius), VF=0, zs=list(z)).P / 1e5


def let_down_heater(flow, high_bar, celsius, low_bar):
    low, high = (stable(pure(C1, T=kelvin(celsius), P=bar * 1e5), "H_dep") for bar in (low_bar, high_bar))
    return flow / C1.molar_mass * (low - high) / 1000


def burst_disc(small, kg, large):
    Pc = 27 / 64 * (R * 190.6) ** 2 / 0.2303
    before, after = (
        stable(thermo.VDW(Tc=190.6, Pc=Pc, T=293, V=litres * 16.04e-6 / kg), "U_dep")
        for litres in (small, small + large)
    )
    return (after - before) / 26.5


def lng_cargo(volume, T, bar):
    c = pure(C1, T=111.67, P=1.013e5).V_l - C1.molar_mass / 422.4
    return volume * C1.molar_mass / stable(pure(C1, thermo.PRTranslated, c=c, T=T, P=bar * 1e5), "V") / 1000


def hard_sphere_store(litres, celsius, bar):
    """Carnahan and Starling's Z, cleared of fractions, is a polynomial in the packing fraction."""
    a, b, RT = 0.4964 * (R * N2.Tc) ** 2 / N2.Pc, 0.1873 * R * N2.Tc / N2.Pc, R * kelvin(celsius)
    eta = np.polynomial.Polynomial([0, 1])
    rho = 4 * eta / b
    roots = (rho * RT * (1 + eta + eta**2 - eta**3) - (a * rho**2 + bar * 1e5) * (1 - eta) ** 3).roots()
    (packing,) = [root.real for root in roots if abs(root.imag) < 1e-9 and 0 < root.real < 1]
    return rho(packing) * litres / 1000 * N2.molar_mass


def fast_fill(hot, bar, heat):
    """By plain PR: a translation changes neither P nor U at a fixed volume."""
    start = pure(C1, T=kelvin(hot), P=bar * 1e5)

    def lost(T):
        return (
            28.1 * (start.T - T)
            + stable(start, "U_dep")
            - stable(pure(C1, T=T, V=stable(start, "V")), "U_dep")
        )

    return pure(C1, T=brentq(lambda T: lost(T) - heat, 260, start.T), V=stable(start, "V")).P / 1e5
