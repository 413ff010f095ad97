"""The names that code can use without importing them, in a problem's worked solution and in the site's editors."""

IMPORTS = """from types import SimpleNamespace

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

import eoslib
from eoslib import Mixture, R, component, model"""
