"""Small helpers for sentences, and the library's messages as someone at a command line should read them."""

import re
from collections.abc import Mapping

# What the library tells a programmer to do, up to the end of its sentence.
_FOR_PROGRAMMERS = re.compile(r"; (?:leave it out, or use|pass \w+=).*?(?=\.(?: |$))")
_CUTS = re.compile(r"(C\d+\+) \(\d\)(?:, \1 \(\d\))*")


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
    """By its main components.

    >>> fluid_name({"nitrogen": 1, "methane": 3}), fluid_name({"propane": 1, "n-butane": 0})
    ('75 % methane + 25 % nitrogen', 'propane')
    """
    names = sorted((name for name in amounts if amounts[name] > 0), key=lambda name: -amounts[name])
    shares = [f"{100 * amounts[name] / sum(amounts.values()):.4g} % {name}" for name in names]
    if len(names) > 3:
        shares[2:] = [f"{len(names) - 2} others"]
    return " + ".join(shares) if len(names) > 1 else names[0]
