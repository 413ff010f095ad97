// The student's work, kept in the browser. Later releases must open it, so its form has a version.
// Each piece has a key of its own. A tab stores only the pieces that it changes, so it cannot undo another tab's work.
// A piece is JSON, and is named "format", "program" (my_eos.py), or a group and an exercise, as in "code pr_ab".
import { add, settings } from "./dom.js";

const FORMAT = 2;
const GROUPS = [
  "code", // what is in each editor, and the report
  "answers", // as they were typed
  "passed", // whether the last check of the answer was right, or the function is saved in the program
  "saved", // the editor's text at the time that its function was saved
  "entered", // of a graded answer: the `number` that was read, and the `givens` that it is for
  "student", // their `name` and `id`
  "times", // at which each exercise, and "student", last changed
];
// A host's sites share one storage, so each key starts with this site's folder. An address has no spaces.
const PREFIX = `eoslib-course ${new URL(`./${settings.root}`, location).pathname} `;
// Format 1 had one key for the whole host. It is copied and never changed, as another site may still need it.
const FORMAT_1_KEY = "eoslib-course";
export const noWork = () => ({ program: "", ...Object.fromEntries(GROUPS.map((group) => [group, {}])) });
const watchers = [];
let work = noWork();
let inMemoryOnly = false;

export const isWork = (found) => Object.entries(noWork()).every(([group, empty]) => found[group]?.constructor === empty.constructor);

function giveUpStoring(cause) {
  inMemoryOnly = true;
  const text = `${cause} Everything still works, but your work will be lost when you leave this page. Download it first, at the foot of the page.`;
  document.body.prepend(add(document.body, "p", { class: "notice unsaved", role: "alert" }, text));
}

// The text to store under each key.
function piecesOf(work) {
  const pieces = new Map([["program", work.program]]);
  for (const group of GROUPS) {
    for (const [name, value] of Object.entries(work[group])) pieces.set(`${group} ${name}`, value);
  }
  return new Map([...pieces].map(([key, value]) => [PREFIX + key, JSON.stringify(value)]));
}

function storedKeys() {
  return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
}

function storedWork() {
  const found = noWork();
  for (const key of storedKeys()) {
    const [group, name] = key.slice(PREFIX.length).split(" "), value = JSON.parse(localStorage.getItem(key));
    if (name) found[group][name] = value;
    else found[group] = value;
  }
  return found;
}

function storeChanges(before, after) {
  try {
    for (const [key, text] of after) if (text !== before.get(key)) localStorage.setItem(key, text);
    for (const key of before.keys()) if (!after.has(key)) localStorage.removeItem(key);
    localStorage.setItem(`${PREFIX}format`, FORMAT); // last, so that a copy which was cut short is made again
  } catch {
    giveUpStoring("This browser's storage is full, or is refused.");
  }
}

// It is read afresh each time, as another tab may have changed it.
export function readWork() {
  if (inMemoryOnly) return work;
  let format1;
  try {
    format1 = localStorage.getItem(`${PREFIX}format`) ? null : localStorage.getItem(FORMAT_1_KEY);
  } catch {
    giveUpStoring("This browser does not let the site store anything.");
    return work;
  }
  try {
    const { format = FORMAT, ...stored } = format1 ? { ...noWork(), ...JSON.parse(format1) } : storedWork();
    if (format > FORMAT || !isWork(stored)) throw new TypeError("another format");
    work = stored;
    if (format1) storeChanges(new Map(), piecesOf(work));
  } catch {
    giveUpStoring("The work stored here is damaged, or is from a newer version of the site, so it is left untouched.");
  }
  return work;
}

function showWork() {
  readWork();
  for (const show of watchers) show(work);
}

// `name` is that of the exercise that the student has just worked on, if any.
export function changeWork(edit, name) {
  const before = piecesOf(readWork());
  edit(work);
  if (name) work.times[name] = Date.now();
  if (!inMemoryOnly) storeChanges(before, piecesOf(work));
  showWork();
}

export function forgetWork() {
  try {
    // The format stays, or the work of format 1 would be copied in again.
    for (const key of storedKeys()) if (key !== `${PREFIX}format`) localStorage.removeItem(key);
    localStorage.setItem(`${PREFIX}format`, FORMAT);
  } catch {
    // Nothing was stored.
  }
  location.reload();
}

// Calls `show` now, and whenever the work may have changed: here, in another tab, or while this page was left.
export function watchWork(show) {
  watchers.push(show);
  show(readWork());
}

for (const event of ["storage", "pageshow"]) addEventListener(event, showWork);
