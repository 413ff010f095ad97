"""A sample as it was read, with what was assumed in reading it."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..fluids.components import Blend
from ..fluids.mixture import Mixture
from ..fluids.text.amounts import Sum
from ..fluids.text.lumps import Data, stands_for
from ..fluids.text.reading import Reading, gas_of
from ..numerics.arrays import Array
from .units import TypedUnit


@dataclass
class Analysis(Reading):
    """One sample as it was read: fractions by component or lump, or the reason why it cannot be used."""

    name: str = ""
    error: str = ""
    T: float | None = None  # the file's own operating point, in K and Pa
    P: float | None = None
    point_notes: list[str] = field(default_factory=list)  # what was assumed for those, or why one is missing
    point_units: dict[str, TypedUnit] = field(default_factory=dict)  # those that the file gives them in
    fault: InputError | None = field(default=None, repr=False, compare=False)  # what `error` came from

    @classmethod
    def of(cls, name: str, added: Sum, data: Data) -> "Analysis":
        """From a list that has been added up. A fault is kept and not raised, so that other samples can be read."""
        try:
            return cls(name=name, **vars(gas_of(added, data)))
        except InputError as fault:
            return cls(name=name, error=str(fault), fault=fault)

    def blend(self, label: str) -> Blend:
        """The components that one key of `amounts` stands for."""
        return stands_for(label, self.lumps.get(label, label))

    def mixture(self, lumps: Mapping[str, str] | None = None) -> Mixture:
        if self.error:
            raise InputError(self.error)
        meanings = lumps or self.lumps
        model, shares = _recipe(tuple((label, meanings.get(label, label)) for label in self.amounts))
        amounts = np.array(list(self.amounts.values()))
        if self.basis == "mass":
            amounts = amounts / (shares @ model.molar_masses)
        moles, gas = amounts @ shares, copy(model)
        gas.fractions, gas.notes = moles / moles.sum(), tuple(self.notes)
        gas.fractions.flags.writeable = False
        return gas


@lru_cache(maxsize=1024)
def _recipe(meanings: tuple[tuple[str, str], ...]) -> tuple[Mixture, Array]:
    """The components that these labels stand for, as a mixture to copy, and each component's share of each label."""
    blends = [stands_for(label, text) for label, text in meanings]
    model = Mixture(dict.fromkeys(blends, 1), normalize=True)
    return model, np.array([[dict(blend.parts).get(c, 0.0) for c in model.components] for blend in blends])
