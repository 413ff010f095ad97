"""Every quantity that a table may hold: its column in a file, its word for a reader, and its SI unit."""

from typing import NamedTuple


class Quantity(NamedTuple):
    column: str
    word: str
    unit: str = ""


QUANTITIES = {  # by its attribute, if a result has it
    "T": Quantity("T_K", "T", "K"),
    "P": Quantity("P_Pa", "P", "Pa"),
    "phase": Quantity("phase", "phase"),
    "vapor_fraction": Quantity("vapor_fraction", "vapour fraction"),
    "water_fraction": Quantity("water_fraction", "free water"),
    "Z": Quantity("Z", "Z"),
    "molar_volume": Quantity("molar_volume_m3_mol", "V", "m³/mol"),
    "density": Quantity("density_kg_m3", "density", "kg/m³"),
    "enthalpy": Quantity("enthalpy_J_mol", "enthalpy", "J/mol"),
    "entropy": Quantity("entropy_J_molK", "entropy", "J/mol·K"),
    "cp": Quantity("cp_J_molK", "cp", "J/mol·K"),
    "speed_of_sound": Quantity("speed_of_sound_m_s", "speed of sound", "m/s"),
    "joule_thomson": Quantity("joule_thomson_K_Pa", "Joule-Thomson", "K/Pa"),
    "caution": Quantity("caution", "caution"),
    "residual_entropy": Quantity("residual_entropy_J_molK", "residual S", "J/mol·K"),
    "residual_internal_energy": Quantity("residual_internal_energy_J_mol", "residual U", "J/mol"),
    "residual_enthalpy": Quantity("residual_enthalpy_J_mol", "residual H", "J/mol"),
    "residual_gibbs": Quantity("residual_gibbs_J_mol", "residual G", "J/mol"),
    "residual_helmholtz": Quantity("residual_helmholtz_J_mol", "residual A", "J/mol"),
    "enthalpy_per_kg": Quantity("enthalpy_J_kg", "enthalpy", "J/kg"),
    "entropy_per_kg": Quantity("entropy_J_kgK", "entropy", "J/kg·K"),
    "cp_per_kg": Quantity("cp_J_kgK", "cp", "J/kg·K"),
    "error": Quantity("error_pct", "error", "%"),
}


def heading(word: str, unit: str) -> str:
    return f"{word} ({unit})" if unit else word
