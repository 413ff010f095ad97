// Loading a hand-in file or a my_eos.py. It is merged with the work that is here, and the student settles each clash.
import { add, addButton, EXERCISES, settings } from "./dom.js";
import { readHandIn } from "./hand_in.js";
import { askPython, noPython } from "./python.js";
import { changeWork, noWork, readWork } from "./store.js";
import { isDone } from "./ticks.js";

const LARGEST_FILE = 5_000_000; // bytes; the whole course's work has about 100,000
const UNCHANGED = "Nothing was changed.";

class NotLoaded extends Error {}

// The parts of one exercise that could be lost. `source` is its function in my_eos.py.
function partsIn(work, name, source) {
  const parts = name === "student" ? [work.student.name, work.student.id] : [work.code[name], work.answers[name], source];
  return parts.map((part) => part?.trim() ?? "");
}

// Each exercise that differs, with what this browser and the file have of it.
function clashesOf(here, brought, functions) {
  const names = new Set(["student", ...Object.keys({ ...brought.code, ...brought.answers, ...functions })]);
  return [...names]
    .map((name) => [name, partsIn(here, name, functions[name]?.present), partsIn(brought, name, functions[name]?.brought)])
    .filter(([, ours, theirs]) => ours.some((part, k) => part && theirs[k] && part !== theirs[k]));
}

// Resolves to the names for which the student takes the file's version, or to nothing if they cancel.
function askWhich(clashes, here, brought) {
  const dialog = add(document.body, "dialog", { "aria-label": "Choose which work to keep" }), form = add(dialog, "form");
  add(form, "p", {}, "These differ between this browser and the file. Choose which to keep. The newer is chosen, where that is known.");
  for (const [name, ...versions] of clashes) {
    const group = add(form, "fieldset"), times = [here.times[name], brought.times[name]];
    add(group, "legend", {}, name === "student" ? "Your name and ID" : name);
    ["This browser's", "The file's"].forEach((whose, k) => {
      const label = add(group, "label", {}, ` ${whose}${times[k] ? `, of ${new Date(times[k]).toLocaleString()}` : ""}`);
      label.prepend(add(label, "input", { type: "radio", name, value: k, ...(k === Number(times[1] > times[0]) && { checked: "" }) }));
      add(group, "pre", {}, [...new Set(versions[k].filter((part, n) => part && part !== versions[1 - k][n]))].join("\n\n"));
    });
  }
  return new Promise((resolve) => {
    const bar = add(form, "div", { class: "buttons" }), close = (names) => (resolve(names), dialog.remove());
    addButton(bar, "Keep what is chosen", () => close([...new FormData(form)].filter(([, k]) => k === "1").map(([name]) => name)), { class: "main" });
    addButton(bar, "Take all of the file's", () => close(clashes.map(([name]) => name)));
    addButton(bar, "Cancel", () => close());
    dialog.addEventListener("close", () => close());
    dialog.showModal();
  });
}

// Each function's source in both programs, and whether the file's passes. The file's own ticks are not believed.
async function compareFunctions(here, brought, report) {
  if (!brought.program || brought.program === here.program) return {};
  const reply = await askPython({ job: "describe", code: brought.program }, report);
  if (reply.functions) return reply.functions;
  if (noPython && !here.program) return {}; // nothing can be lost, and nothing can be checked
  throw new NotLoaded(reply.message);
}

// The file's program, with those of this browser's functions that stay.
async function mergedProgram(here, brought, staying, report) {
  if (!here.program || !brought.program || brought.program === here.program) return here.program || brought.program;
  const { program, lost, message } = await askPython({ job: "merge", code: here.program, brought: brought.program, staying }, report);
  if (!program || lost.length) throw new NotLoaded(message ?? `Your ${lost.join(", ")} would not work in it. Download your work, start afresh, and load it then.`);
  return program;
}

// A part comes from the file if the student chose that, or if there is none here.
function takeParts(work, brought, chosen) {
  const take = (group, name) => (name in brought[group] ? (work[group][name] = brought[group][name]) : delete work[group][name]);
  for (const [group, ...companions] of [["student"], ["code"], ["answers", "entered", "passed"]]) {
    for (const [name, text] of Object.entries(brought[group])) {
      const owner = group === "student" ? group : name;
      if (!text.trim() || (work[group][name]?.trim() && !chosen.includes(owner))) continue;
      for (const each of [group, ...companions]) take(each, name);
      work.times[owner] = brought.times[owner] ?? Date.now();
    }
  }
  if (chosen.includes("student")) work.student = brought.student;
}

async function load(brought, isProgramAlone, report) {
  const here = structuredClone(readWork()), functions = await compareFunctions(here, brought, report);
  const found = Object.keys(functions).filter((name) => functions[name].brought);
  if (isProgramAlone && brought.program === here.program) return "That is the program that you have already.";
  if (isProgramAlone && !found.length) throw new NotLoaded(noPython || "It has none of the course's functions.");
  for (const name of isProgramAlone ? found.filter((name) => functions[name].brought !== functions[name].present) : []) {
    brought.code[name] = brought.saved[name] = functions[name].brought;
  }
  const clashes = clashesOf(here, brought, functions), chosen = clashes.length ? await askWhich(clashes, here, brought) : [];
  if (!chosen) return UNCHANGED;
  const isSavedHere = (name) => functions[name].present && (EXERCISES[name] ? isDone(here, name) : here.passed[name]);
  const staying = Object.keys(functions).filter((name) => isSavedHere(name) && !(found.includes(name) && chosen.includes(name)));
  const program = await mergedProgram(here, brought, staying.filter((name) => functions[name].brought !== functions[name].present), report);
  if (JSON.stringify(readWork()) !== JSON.stringify(here)) throw new NotLoaded("Your work changed meanwhile. Load it again.");
  const taken = found.filter((name) => !staying.includes(name)), failing = taken.filter((name) => !functions[name].passes);
  changeWork((work) => {
    takeParts(work, brought, chosen);
    work.program = program;
    for (const name of taken) [work.passed[name], work.saved[name]] = [functions[name].passes, brought.saved[name] ?? functions[name].brought];
  });
  const kept = staying.filter((name) => functions[name].brought !== functions[name].present);
  return [
    isProgramAlone ? `Loaded ${taken.join(", ") || "nothing new"}.` : "Your work is loaded.",
    failing.length ? `These do not pass yet: ${failing.join(", ")}.` : "",
    kept.length ? `You keep this browser's ${kept.join(", ")}.` : "",
  ].filter(Boolean).join(" ");
}

// Resolves to a sentence on how it went. The stored work changes all at once, or not at all.
export async function loadFile(file, report) {
  if (file.size > LARGEST_FILE) return `${file.name} is too large to be work from this site.`;
  const text = (await file.text()).replace(/\r\n?/g, "\n"), isProgramAlone = !/\.html?$/i.test(file.name) && !/^\s*</.test(text);
  const { course = settings.course, work, fault } = isProgramAlone ? { work: { ...noWork(), program: text } } : readHandIn(text);
  if (fault) return `${file.name} was not loaded, as ${fault}.`;
  if (course !== settings.course && !confirm(`This file is from another course, “${course}”. Load it all the same?`)) return UNCHANGED;
  try {
    return await load(work, isProgramAlone, (progress) => report(`${progress} Stay on this page until it is loaded.`));
  } catch (error) {
    if (error instanceof NotLoaded) return `${file.name} was not loaded.\n${error.message}`;
    throw error;
  }
}
