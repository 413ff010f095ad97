"""Every numeric exercise, by its name: the functions of these modules that return a Key."""

import inspect
from collections.abc import Callable

from ..lessons.lesson1 import answers as lesson1
from ..lessons.lesson2 import answers as lesson2
from ..lessons.lesson3 import answers as lesson3
from ..lessons.lesson4 import answers as lesson4
from ..lessons.lesson5 import answers as lesson5
from ..lessons.lesson7 import plant
from .numeric import Key

_MODULES = lesson1, lesson2, lesson3, lesson4, lesson5, plant
KEYS: dict[str, Callable[..., Key]] = {
    name: function
    for module in _MODULES
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if function.__annotations__.get("return") is Key
}
