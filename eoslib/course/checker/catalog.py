"""Every function that the student writes, by its name and in the order in which they are written.

The browser imports this, so it must reach neither pandas nor matplotlib. The numeric exercises are in `keys`.
"""

from ..lessons.lesson1 import exercises as lesson1
from ..lessons.lesson2 import exercises as lesson2
from ..lessons.lesson3 import exercises as lesson3
from ..lessons.lesson4 import exercises as lesson4
from ..lessons.lesson5 import exercises as lesson5
from ..lessons.lesson6 import exercises as lesson6
from ..lessons.lesson7 import exercises as lesson7
from .problem import Problem

_MODULES = lesson1, lesson2, lesson3, lesson4, lesson5, lesson6, lesson7
PROBLEMS = {
    each.name: each for module in _MODULES for each in vars(module).values() if isinstance(each, Problem)
}
