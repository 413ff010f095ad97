"""Every exercise by its name: the functions in the order in which they are written, and the numbers."""

from collections.abc import Callable

from ..lessons.lesson1 import exercises as lesson1
from ..lessons.lesson2 import exercises as lesson2
from ..lessons.lesson3 import exercises as lesson3
from ..lessons.lesson4 import exercises as lesson4
from ..lessons.lesson5 import exercises as lesson5
from ..lessons.lesson6 import exercises as lesson6
from ..lessons.lesson7 import exercises as lesson7
from ..lessons.lesson7 import plant
from .numeric import Key
from .problem import Problem

_MODULES = lesson1, lesson2, lesson3, lesson4, lesson5, lesson6, lesson7, plant
PROBLEMS = {
    each.name: each for module in _MODULES for each in vars(module).values() if isinstance(each, Problem)
}
KEYS: dict[str, Callable[..., Key]] = {
    key.__name__: key for module in _MODULES for key in getattr(module, "ANSWERS", [])
}
