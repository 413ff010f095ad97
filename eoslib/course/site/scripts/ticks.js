// What counts as done. A stored tick is believed only while the work that it stands for is still there.
import { EXERCISES } from "./dom.js";
import { readNumber } from "./numbers.js";
import { isFor } from "./student.js";

// The function's own lines in my_eos.py, or nothing.
const definitionIn = (program, name) => program.match(new RegExp(`^(def )?${name} *[(=].*(\\n+[ \\t)].*)*`, "m"))?.[0];

// A function is done if it is saved, and a number if it is right. A graded problem is done once it has an answer.
export function isDone(work, name) {
  const { kind, unit, right } = EXERCISES[name];
  if (kind === "graded") return isFor(work.student, name, work.entered[name]) && "number" in work.entered[name];
  if (!work.passed[name]) return false;
  if (kind === "function") return Boolean(definitionIn(work.program, name));
  const { values = [] } = readNumber(work.answers[name] ?? "", unit);
  return values.length === 1 && right.some(([low, high]) => low <= values[0] && values[0] < high);
}

// Whether a saved function's editor still has the text that passed. Format 1 kept only the function itself.
export function isSavedText(work, name) {
  const text = work.code[name] ?? "";
  return name in work.saved ? text.trim() === work.saved[name].trim() : text.includes(definitionIn(work.program, name));
}
