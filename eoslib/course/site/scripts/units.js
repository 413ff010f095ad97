// Turning an answer from the unit that was typed into the one that is wanted.

const SIZES = {
  pressure: { pa: 1, kpa: 1e3, mpa: 1e6, mbar: 100, bar: 1e5, atm: 101325, psi: 6894.757 },
  mass: { g: 1e-3, kg: 1, tonne: 1e3 },
  length: { mm: 1e-3, cm: 1e-2, m: 1, km: 1e3 },
  volume: { cm3: 1e-6, ml: 1e-6, l: 1e-3, dm3: 1e-3, m3: 1 },
  amount: { mol: 1, kmol: 1e3 },
  energy: { j: 1, kj: 1e3, mj: 1e6 },
  power: { w: 1, kw: 1e3, mw: 1e6 },
  time: { s: 1, min: 60, h: 3600, day: 86400 },
};
const SAME_UNITS = new Map(Object.entries({
  kelvin: "k", c: "°c", degc: "°c", celsius: "°c", bara: "bar", psia: "psi", t: "tonne", d: "day", hr: "h", hour: "h",
  metre: "m", meter: "m", litre: "l", liter: "l", mole: "mol",
}));
const ZERO_CELSIUS = 273.15; // K

// Such as ["kg", "m3"] for "kg m⁻³". Students are careless of capitals, but mW is not MW.
function partsOf(unit) {
  const text = unit.normalize("NFKC").replace(/\bm(?=J|W|Pa)/, "milli").toLowerCase().replace(/−/g, "-")
    .replace(/per ?cent/, "%")
    .replace(/\(?\b(by )?mol(e|ar)?\)?\s*-?(?=%)|(?<=%)\s*\(?(by )?mol(e|ar)?\)?/, "") // the course's percentages are by mole
    .replace(/\s*(\(a\)|\(?abs(olute)?\.?\)?| a)$/, "") // and its pressures are absolute
    .replace(/[\s·.*]+([a-z]+)\^?-1?(\d?)$/, "/$1$2")
    .replace(/ per /, "/");
  const parts = text.replace(/[\s^]|\.$/g, "").split("/").map((part) => part.replace(/(..)s$/, "$1"));
  return parts.map((part) => SAME_UNITS.get(part) ?? part);
}

// How many of the wanted unit make one of the typed, or NaN if they are of different kinds.
function ratio(typed, wanted) {
  const sizes = Object.values(SIZES).find((kind) => Object.hasOwn(kind, typed));
  return typed === wanted ? 1 : sizes?.[typed] / sizes?.[wanted];
}

// Each value that this could mean in the wanted unit. °C gives two, as it may be a temperature or a difference.
export function inUnit(value, typedUnit, wantedUnit) {
  const typed = partsOf(typedUnit), wanted = partsOf(wantedUnit);
  const shift = { "°c k": ZERO_CELSIUS, "k °c": -ZERO_CELSIUS }[`${typed} ${wanted}`];
  const factor = typed.reduce((product, part, k) => product * ratio(part, wanted[k]) ** (k ? -1 : 1), 1);
  const values = shift ? [value + shift, value] : typed.length === wanted.length ? [value * factor] : [];
  return values.filter(Number.isFinite).map((each) => Number(each.toPrecision(12)));
}
