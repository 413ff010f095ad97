// Each numeric exercise: a cell for working, and a box for the answer. grid.py has judged every number in advance.
import { add, addButton, withData } from "./dom.js";
import { addEditor, addTick } from "./editors.js";
import { readNumber } from "./numbers.js";
import { changeWork, readWork, watchWork } from "./store.js";

const AT_HAND =
  "Work here if you wish. End with “answer = …” to have that number checked. You have np, R, Mixture, component, model, eoslib and" +
  " your own functions. brentq and quad are our stand-ins for scipy's.";

function addAnswerBox(root, { name, unit, verdicts }) {
  const form = add(root, "form", { class: "buttons" }), label = add(form, "label", {}, "Your answer ");
  const box = add(label, "input", { type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: false });
  label.append(` ${unit}`);
  add(form, "button", { class: "main" }, "Check");
  addTick(form, name);
  const reply = add(root, "p", { class: "reply", role: "status" });

  function check(text) {
    const { values = [], fault } = readNumber(text, unit);
    const [, status, message] = values.length === 1 ? verdicts.find(([end]) => end === null || values[0] < end) : [];
    changeWork((work) => {
      work.answers[name] = text;
      if (status) work.passed[name] = status === "right";
    });
    reply.className = `reply ${status ?? ""}`;
    reply.textContent = message ?? fault ?? "That comma can be read in two ways. Which do you mean? ";
    for (const value of values.length > 1 ? values : []) addButton(reply, value, () => (check(String(value)), box.focus()));
  }
  box.addEventListener("input", () => {
    reply.textContent = "";
    changeWork((work) => (work.answers[name] = box.value));
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    check(box.value);
  });
  watchWork(({ answers }) => box.value !== (answers[name] ?? "") && (box.value = answers[name] ?? ""));
  if (readWork().passed[name] && box.value) check(box.value);
  return check;
}

for (const [root, exercise] of withData("answer")) {
  root.id = exercise.name;
  const working = add(root, "div", { class: "working" }), check = addAnswerBox(root, exercise);
  add(working, "small", {}, AT_HAND);
  if (exercise.setUp) {
    const given = add(working, "details");
    add(given, "summary", {}, "These names from the lesson are defined too");
    add(given, "pre", {}, exercise.setUp);
  }
  addEditor(working, {
    name: exercise.name,
    stub: "",
    label: "Your working",
    action: "Run",
    request: { job: "work", set_up: exercise.setUp },
    done({ answer }) {
      root.querySelector(".reply").textContent = ""; // it was about an earlier number
      if (typeof answer === "number") check(String(Number(answer.toPrecision(8))));
    },
  });
}
