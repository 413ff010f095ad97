// Reading a number as people type it: 172.2, 172,2, 1 119, 1.722×10^2, P = 17.22 MPa.
import { inUnit } from "./units.js";

const POINT_FOR_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

// Each way to read the digits. Only a single comma before three digits leaves two.
function readings(digits) {
  const ways = [];
  if (/^(\d+\.?\d*|\.\d+)$/.test(digits)) return [digits];
  if (/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits)) ways.push(digits.replace(/,/g, ""));
  if (/^(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+$/.test(digits)) ways.push(digits.replace(/\./g, "").replace(",", "."));
  return ways;
}

// A number as text that has only one reading.
export const unmistakable = (value) => String(value).replace(POINT_FOR_THOUSANDS, "$&0");

// Returns the `values` that the text could mean, in `unit`, or else a `fault`.
// A point is a decimal point, but `perhaps` has the value if it marks thousands, as it does in many countries.
export function readNumber(typed, unit) {
  const text = typed
    .replace(/(10)([⁺⁻]?[⁰¹²³⁴-⁹]+)/, "$1^$2")
    .normalize("NFKC")
    .replace(/[−–]/g, "-")
    .replace(/^(.*[=≈~:]|\s*answer)?\s*/i, "")
    .replace(/(\d)[ '’_](?=\d{3}(?!\d))/g, "$1");
  const found = /^([-+]?)\s*([\d.,]+)(?:\s*(?:e|[x×*·]\s*10\s*(?:\^|\*\*))\s*\(?([-+]?\d+)\)?)?\s*([^\d\s,.+*/^-].*?)?\s*$/i.exec(text);
  const values = found ? readings(found[2]).map((digits) => Number(`${found[1]}${digits}e${found[3] ?? 0}`)) : [];
  if (!values.length || !values.every(Number.isFinite)) return { fault: "Type one number, such as -12.5 or 3.2e5." };
  const converted = values.flatMap((value) => inUnit(value, found[4] ?? unit, unit));
  if (!converted.length) return { fault: unit ? `Give the answer as a number of ${unit}.` : "Give just the number, as this answer has no unit." };
  const mayBeThousands = POINT_FOR_THOUSANDS.test(found[2]) && !found[3] && converted.length === 1;
  return { values: converted, perhaps: mayBeThousands ? inUnit(1000 * values[0], found[4] ?? unit, unit)[0] : undefined };
}
