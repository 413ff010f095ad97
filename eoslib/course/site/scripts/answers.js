// Each numeric exercise: a cell for working, and a box for the answer. answer_boxes.py has judged every number in advance.
import { add, addButton, EXERCISES, withData } from "./dom.js";
import { addEditor } from "./editors.js";
import { readNumber, unmistakable } from "./numbers.js";
import { changeWork, readWork, watchWork } from "./store.js";
import { isFor, numbersFor } from "./student.js";
import { isDone } from "./ticks.js";

const AT_HAND =
  "Work here if you wish. End with “answer = …” to put that number in the box. You have np, R, Mixture, component, model, eoslib and" +
  " your own functions. brentq and quad are our stand-ins for scipy's.";
const WHICH = "That can be read in two ways. Which do you mean? ";
const CHANGED = "You gave this answer for other numbers: your name, your ID or the problem has changed. Work it again, and press Save.";

// An answer that is checked at once. `store` keeps the text, and `reply` gives a status, a message and any values to choose from.
function checkedAnswer({ name, verdicts }, unit) {
  const verdictOn = (value) => verdicts.find(([end]) => end === null || value < end).slice(1);
  function reply(text) {
    const { values, perhaps, fault } = readNumber(text, unit);
    if (fault || values.length > 1) return ["", fault ?? WHICH, values];
    const isInDoubt = perhaps && verdictOn(values[0])[0] !== "right" && ["right", "close"].includes(verdictOn(perhaps)[0]);
    return isInDoubt ? ["", WHICH, [values[0], perhaps]] : verdictOn(values[0]);
  }
  return { action: "Check", reply, store: (work, text, isFinal) => (work.passed[name] = isFinal && reply(text)[0] === "right") };
}

// An answer that the teacher marks. Only the page's reading of it can be shown.
function gradedAnswer({ name }, unit) {
  function reply(text) {
    const { values, perhaps, fault } = readNumber(text, unit), work = readWork();
    if (fault || values.length > 1) return ["error", `This is not yet an answer. ${fault ?? WHICH}`, values];
    if (!isFor(work.student, name, work.entered[name])) return ["error", CHANGED];
    const saved = `Saved as ${`${values[0]} ${unit}`.trim()}, to be marked when you hand it in.`;
    return perhaps ? ["", `${saved} If your point marks thousands, choose this: `, [perhaps]] : ["", saved];
  }
  function store(work, text) {
    const { values } = readNumber(text, unit);
    work.entered[name] = { givens: numbersFor(work.student, name), ...(values?.length === 1 && { number: values[0] }) };
    if (!text.trim()) delete work.entered[name];
  }
  return { action: "Save", reply, store, isAlwaysShown: true };
}

// Returns a function that gives the answer, as the student would.
function addAnswerBox(root, exercise) {
  const { name } = exercise, { kind, unit } = EXERCISES[name];
  const { action, reply, store, isAlwaysShown } = (kind === "graded" ? gradedAnswer : checkedAnswer)(exercise, unit);
  const form = add(root, "form", { class: "buttons" }), label = add(form, "label", {}, "Your answer ");
  const box = add(label, "input", { type: "text", maxlength: 100, autocomplete: "off", autocapitalize: "off", spellcheck: false });
  label.append(` ${unit}`);
  add(form, "button", { class: "main" }, action);
  const tick = add(form, "span", { class: "tick" }), shown = add(root, "p", { class: "reply", role: "status" });
  let given = null, said; // the text that was last checked here, and the reply that is shown

  function enter(text, isFinal) {
    given = isFinal ? text : null;
    changeWork((work) => {
      work.answers[name] = text;
      store(work, text, isFinal);
    }, name);
  }
  box.addEventListener("input", () => enter(box.value, false));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    enter(box.value, true);
  });
  watchWork((work) => {
    const text = work.answers[name] ?? "", isTicked = kind !== "graded" && isDone(work, name);
    if (box.value !== text) box.value = text;
    tick.textContent = isTicked ? "✓ Done" : "";
    const [status = "", message = "", choices = []] = text === given || isTicked || (isAlwaysShown && text) ? reply(text) : [];
    if (said === message + choices) return; // or a screen reader would say it again at each key in any editor
    said = message + choices;
    shown.className = `reply ${status}`;
    shown.textContent = message;
    for (const value of choices) addButton(shown, value, () => (enter(unmistakable(value), true), box.focus()));
  });
  return (value) => enter(unmistakable(value), true);
}

for (const [root, exercise] of withData("answer")) {
  root.id = exercise.name;
  const working = add(root, "div", { class: "working" }), give = addAnswerBox(root, exercise);
  add(working, "small", {}, AT_HAND);
  if (exercise.setUp) {
    const given = add(working, "details");
    add(given, "summary", {}, "These names are defined too");
    add(given, "pre", {}, exercise.setUp);
  }
  addEditor(working, {
    name: exercise.name,
    stub: "",
    label: "Your working",
    action: "Run",
    request: { job: "work", set_up: exercise.setUp },
    done: ({ answer }) => typeof answer === "number" && give(Number(answer.toPrecision(8))),
  });
}
