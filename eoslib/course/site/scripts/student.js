// Who the student is, and the numbers that this gives them in a graded problem. Python draws the same ones to mark it.
import { add, EXERCISES } from "./dom.js";
import { changeWork, readWork, watchWork } from "./store.js";

const PRIME = 2n ** 61n - 1n;
const OTHER_NUMBERS = "That changes your numbers in the graded problems, so you must work again those that you have answered. Change it?";
const plain = (text = "") => text.normalize("NFKC").toLowerCase().replace(/\s/g, "");
export const identity = ({ name, id }) => plain(id) || plain(name);

// As in SetProblem.numbers_for.
export function numbersFor(student, problem) {
  return Object.fromEntries(Object.entries(EXERCISES[problem].ranges).map(([name, [low, step, stops]]) => {
    const bytes = new TextEncoder().encode(`${identity(student)} ${name} ${stops}`);
    const seed = bytes.reduce((number, byte) => 256n * number + BigInt(byte), 0n);
    const stop = Number((seed ** 3n % PRIME) % BigInt(stops));
    return [name, Number(Number((low + step * stop).toFixed(12)).toPrecision(10))];
  }));
}

// Whether a graded answer was given for this student's numbers.
export const isFor = (student, problem, entered) => JSON.stringify(entered?.givens) === JSON.stringify(numbersFor(student, problem));

function spoilsAnswers(student, work) {
  const answered = Object.keys(work.entered).filter((problem) => EXERCISES[problem]?.kind === "graded");
  return answered.some((problem) => isFor(work.student, problem, work.entered[problem]) && !isFor(student, problem, work.entered[problem]));
}

export function addStudentBoxes(parent) {
  const row = add(parent, "div", { class: "buttons student" });
  for (const [field, label] of [["name", "Your name "], ["id", "Your student ID, if you have one "]]) {
    const box = add(add(row, "label", {}, label), "input", { type: "text", name: field, maxlength: 100, autocomplete: "off" });
    const isHarmless = () => !spoilsAnswers({ ...readWork().student, [field]: box.value }, readWork());
    const store = () => changeWork((work) => (work.student[field] = box.value), "student");
    box.addEventListener("input", () => isHarmless() && store());
    box.addEventListener("change", () => (isHarmless() || confirm(OTHER_NUMBERS) ? store() : (box.value = readWork().student[field] ?? "")));
    watchWork(({ student }) => box.value !== (student[field] ?? "") && (box.value = student[field] ?? ""));
  }
}
