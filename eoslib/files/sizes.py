"""The sizes of units in SI, by their definitions. scipy has them too, but a browser has no scipy."""

zero_Celsius, degree_Fahrenheit = 273.15, 1 / 1.8
gram, pound, foot, inch = 1e-3, 0.45359237, 0.3048, 0.0254
bar, atm, torr = 1e5, 101325.0, 101325.0 / 760
kgf = 9.80665
psi = pound * kgf / inch**2
Btu = 4.1868e3 * pound * degree_Fahrenheit
