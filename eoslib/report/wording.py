"""Small helpers for sentences."""

from collections.abc import Mapping

NOTABLE = {"water": 0.01, "hydrogen sulfide": 0.1}  # in %. Any other component is named from 4 %.


def listed(items: list[str]) -> str:
    return " and ".join([", ".join(items[:-1]), items[-1]] if len(items) > 1 else items)


def percent(value: float) -> str:
    return "under 0.01 %" if value < 0.01 else f"{value:.{2 if value < 1 else 1 if value < 10 else 0}f} %"


def fluid_name(amounts: Mapping[str, float]) -> str:
    """By its main components, and those of which even a little changes the answer.

    >>> fluid_name({"nitrogen": 1, "methane": 3}), fluid_name({"propane": 1, "n-butane": 0})
    ('75 % methane + 25 % nitrogen', 'propane')
    >>> fluid_name({"methane": 90, "ethane": 6, "propane": 2, "nitrogen": 1, "water": 1})
    '90 % methane + 6 % ethane + 1 % water + 2 others'
    """
    total = sum(amounts.values())
    shares = {name: 100 * amounts[name] / total for name in sorted(amounts, key=lambda name: -amounts[name])}
    names = [name for name in shares if shares[name] > 0]
    main = [name for k, name in enumerate(names) if k < 2 or shares[name] >= NOTABLE.get(name, 4)]
    main = names if len(main) + 1 == len(names) else main
    words = [f"{shares[name]:.4g} % {name}" for name in main]
    words += [f"{len(names) - len(main)} others"] if len(main) < len(names) else []
    return " + ".join(words) if len(names) > 1 else names[0]
