// Reading a number as people type it: 172.2, 172,2, 1 119, 1.722×10^2, 172.2 bar.

const SAME_UNITS = { percent: "%", kelvin: "k", bara: "bar", t: "tonne", d: "day", hr: "h", hour: "h", metre: "m", meter: "m" };

function plainUnit(text) {
  const parts = text.normalize("NFKC").toLowerCase().replace(/−/g, "-").replace(/[\s·.*]+([a-z]+)\^?-1?(\d?)$/, "/$1$2").replace(/ per /, "/");
  return parts.replace(/[\s^]|\.$/g, "").split("/").map((part) => part.replace(/(..)s$/, "$1")).map((part) => SAME_UNITS[part] ?? part).join("/");
}

// Each way to read the digits. Only a single comma before three digits leaves two.
function readings(digits) {
  const ways = [];
  if (/^(\d+\.?\d*|\.\d+)$/.test(digits)) return [digits];
  if (/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits)) ways.push(digits.replace(/,/g, ""));
  if (/^(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+$/.test(digits)) ways.push(digits.replace(/\./g, "").replace(",", "."));
  return ways;
}

// Returns the `values` that the text could mean, or else a `fault`. The answer is wanted in `unit`.
export function readNumber(typed, unit) {
  const text = typed
    .replace(/(10)([⁺⁻]?[⁰¹²³⁴-⁹]+)/, "$1^$2")
    .normalize("NFKC")
    .replace(/[−–]/g, "-")
    .replace(/^\s*(answer\s*)?[=≈~]?\s*/i, "")
    .replace(/(\d)[ '’_](?=\d{3}(?!\d))/g, "$1");
  const found = /^([-+]?)\s*([\d.,]+)(?:\s*(?:e|[x×*·]\s*10\s*(?:\^|\*\*))\s*\(?([-+]?\d+)\)?)?\s*([^\d\s,.+*/^-].*?)?\s*$/i.exec(text);
  const values = found ? readings(found[2]).map((digits) => Number(`${found[1]}${digits}e${found[3] ?? 0}`)) : [];
  if (!values.length || !values.every(Number.isFinite)) return { fault: "Type one number, such as -12.5 or 3.2e5." };
  if (found[4] && plainUnit(found[4]) !== plainUnit(unit)) {
    return { fault: unit ? `Give the answer as a number of ${unit}.` : "Give just the number, as this answer has no unit." };
  }
  return { values };
}
