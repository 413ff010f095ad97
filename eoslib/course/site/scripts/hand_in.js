// The one file that holds all of a student's work. It is a page to read or print, which ends with the same work as JSON.
// marking/hand_in.py reads it too, and later releases must open it, so its form has a number.
import { add, download, EXERCISES, settings } from "./dom.js";
import { isWork, noWork } from "./store.js";

const FILE_FORMAT = 1;
const OPENING = '<script type="application/json" id="eoslib-work">';
const FILE_STYLE = `body { font: 1rem/1.5 system-ui, sans-serif; max-width: 50rem; margin: 1.5em auto; padding: 0 14px; overflow-wrap: anywhere }
h2 { border-bottom: 1px solid #ccc } h3 { margin-bottom: 0 } h2, h3 { break-after: avoid } p { margin: .3em 0 }
pre { white-space: pre-wrap; font-size: .8125rem; border-left: 3px solid #ccc; padding-left: .8em } pre.essay { font: inherit }`;

// It shows no ticks, as anyone could edit them.
function addExercise(body, work, name) {
  const { kind, unit = "" } = EXERCISES[name] ?? {}, givens = Object.entries(work.entered[name]?.givens ?? {});
  add(body, "h3", {}, kind === "essay" ? "The report" : name);
  if (givens.length) add(body, "p", {}, `Given: ${givens.map((pair) => pair.join(" = ")).join(", ")}`);
  if (work.code[name]?.trim()) add(body, "pre", { class: kind ?? "" }, work.code[name]);
  const answer = work.answers[name]?.trim();
  if (answer) add(body, "p", {}, `Answer: ${answer}${unit && ` (the problem asks for ${unit})`}`);
}

function readable(work, saved) {
  const who = [work.student.name, work.student.id].filter(Boolean).join(", ") || "No name given";
  const page = document.implementation.createHTMLDocument(who), { head, body } = page;
  head.prepend(add(head, "meta", { charset: "utf-8" }));
  add(head, "meta", { name: "viewport", content: "width=device-width, initial-scale=1" });
  add(head, "style", {}, FILE_STYLE);
  add(body, "h1", {}, who);
  add(body, "p", {}, `${settings.course}. Downloaded on ${saved.toUTCString()}.`);
  const worked = Object.keys({ ...work.code, ...work.answers }).filter((name) => (work.code[name]?.trim() || work.answers[name]?.trim()));
  const sections = Object.values(settings.pages).map(({ title, exercises }) => [title, Object.keys(exercises).filter((name) => worked.includes(name))]);
  sections.push(["No longer on the site", worked.filter((name) => !EXERCISES[name])]);
  for (const [title, names] of sections.filter(([, names]) => names.length)) {
    add(body, "h2", {}, title);
    for (const name of names) addExercise(body, work, name);
  }
  if (work.program) {
    add(body, "h2", {}, "my_eos.py");
    add(body, "pre", {}, work.program);
  }
  return page;
}

export function downloadHandIn(work) {
  const saved = new Date(), page = readable(work, saved);
  const graded = Object.keys(EXERCISES).filter((name) => EXERCISES[name].kind === "graded");
  const json = JSON.stringify({ format: FILE_FORMAT, course: settings.course, graded, saved, work }, null, 1);
  add(page.body, "script", { type: "application/json", id: "eoslib-work" }, json.replaceAll("<", "\\u003c"));
  const owner = `${work.student.name ?? ""} ${work.student.id ?? ""}`.match(/[\p{L}\p{M}\p{N}]+/gu)?.join("-").slice(0, 50) ?? "my";
  download(`${owner}-work.html`, `<!DOCTYPE html>\n${page.documentElement.outerHTML}\n`);
}

// Returns the file's `course` and its `work`, or else a `fault`.
export function readHandIn(text) {
  if (!text.includes(OPENING)) return { fault: "it is not a file from “Download my work”, or it is cut short" };
  try {
    const { format, course, work } = JSON.parse(text.split(OPENING)[1].split("</" + "script>")[0]);
    if (format > FILE_FORMAT) return { fault: "it is from a newer version of the site" };
    const texts = [work.code, work.answers, work.saved, work.student].flatMap(Object.values);
    const isWhole = isWork(work) && texts.every((each) => typeof each === "string") && Object.values(work.entered).every((each) => each.givens);
    if (isWhole && Object.keys(noWork()).slice(1).every((group) => Object.keys(work[group]).every((name) => /^[a-z][\w-]*$/i.test(name)))) return { course, work };
  } catch {
    // It gets the same answer as any other damage.
  }
  return { fault: "it is cut short or damaged" };
}
