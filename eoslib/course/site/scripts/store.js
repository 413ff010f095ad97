// The student's work, kept in the browser. Later releases must open it, so its form has a version: see docs/teaching.md.
import { add } from "./dom.js";

const KEY = "eoslib-course", FORMAT = 1;
const noWork = () => ({ format: FORMAT, program: "", code: {}, answers: {}, passed: {} });
const watchers = [];
let work = noWork();
let inMemoryOnly = false;

function giveUpStoring(cause) {
  inMemoryOnly = true;
  const text = `${cause} Everything still works, but your work will be lost when you leave this page. Download it first, at the foot of the page.`;
  document.body.prepend(add(document.body, "p", { class: "notice unsaved", role: "alert" }, text));
}

// It is read afresh each time, as another tab may have changed it.
export function readWork() {
  if (inMemoryOnly) return work;
  let text;
  try {
    text = localStorage.getItem(KEY);
  } catch {
    giveUpStoring("This browser does not let the site store anything.");
    return work;
  }
  try {
    const stored = text === null ? noWork() : JSON.parse(text);
    const fits = ([name, value]) => stored[name]?.constructor === value.constructor;
    if (stored.format !== FORMAT || !Object.entries(noWork()).every(fits)) throw new TypeError("another format");
    work = stored;
  } catch {
    giveUpStoring("The work stored here is damaged, or is from a newer version of the site, so it is left untouched.");
  }
  return work;
}

export function changeWork(edit) {
  edit(readWork());
  try {
    if (!inMemoryOnly) localStorage.setItem(KEY, JSON.stringify(work));
  } catch {
    giveUpStoring("This browser's storage is full, or is refused.");
  }
  for (const show of watchers) show(work);
}

export function forgetWork() {
  try {
    localStorage.removeItem(KEY);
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

for (const event of ["storage", "pageshow"]) addEventListener(event, () => watchers.forEach((show) => show(readWork())));
