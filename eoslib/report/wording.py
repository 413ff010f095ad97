"""Small helpers for sentences, and the library's messages as someone at a command line should read them."""

import re
from collections.abc import Mapping

# What the library tells a programmer to do, up to the end of its sentence.
_FOR_PROGRAMMERS = re.compile(r"; (?:leave it out, or use|pass \w+=).*?(?=\.(?: |$))")
_CUTS = re.compile(r"(C\d+\+) \(\d\)(?:, \1 \(\d\))*")
NOTABLE = {"water": 0.01, "hydrogen sulfide": 0.1}  # in %. Any other component is named from 4 %.


def listed(items: list[str]) -> str:
    return " and ".join([", ".join(items[:-1]), items[-1]] if len(items) > 1 else items)


def percent(value: float) -> str:
    return "under 0.01 %" if value < 0.01 else f"{value:.{2 if value < 1 else 1 if value < 10 else 0}f} %"


def plain(message: str, remedy: str = "") -> str:
    """A message with each plus fraction named once, and with this remedy in place of one that needs Python.

    >>> plain("RKB needs A, B, C for C7+ (1), C7+ (2); pass coefficients={'C7+ (1)': (A, B, C)}.")
    'RKB needs A, B, C for C7+.'
    """
    message = message.replace("Choose other states", "Move the window with --T-range and --P-range")
    return _CUTS.sub(r"\1", _FOR_PROGRAMMERS.sub(remedy, message))


def named_once(names: list[str]) -> list[str]:
    """Components or pairs, with the cuts of a plus fraction under its own name."""
    return list(dict.fromkeys(map(plain, names)))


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
