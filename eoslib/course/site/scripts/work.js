// The student's work as a whole: their progress, and the buttons that take it in and out.
import { add, addButton, download, EXERCISES, settings } from "./dom.js";
import { downloadHandIn } from "./hand_in.js";
import { loadFile } from "./loading.js";
import { stopPython } from "./python.js";
import { changeWork, forgetWork, readWork, watchWork } from "./store.js";
import { addStudentBoxes, identity } from "./student.js";
import { isDone } from "./ticks.js";

const AFRESH = "Delete all your work on this site? Only a file from “Download my work” can bring it back.";
const DOWNLOADED = "last-download"; // its time is kept with the exercises', under a name that none can have
const ofKind = (names, ...kinds) => names.filter((name) => kinds.includes(EXERCISES[name].kind));
const countDone = (names, work) => `${names.filter((name) => isDone(work, name)).length} of ${names.length}`;

function summaryOf(work) {
  const names = Object.keys(EXERCISES), graded = ofKind(names, "graded");
  const isSafe = Object.values(work.times).every((time) => time <= work.times[DOWNLOADED]) && work.times[DOWNLOADED];
  return [
    `You have done ${countDone(ofKind(names, "function", "number"), work)} exercises and problems.`,
    graded.length ? `You have answered ${countDone(graded, work)} graded problems.` : "",
    "Your work is kept in this browser only, and some browsers delete it after a week without a visit.",
    isSafe ? "You have downloaded all of it." : "Download it to keep it, to hand it in, or to go on elsewhere.",
  ].filter(Boolean).join(" ");
}

function addWorkPanel(parent) {
  const panel = add(parent, "section", { id: "your-work" });
  add(panel, "h2", {}, "Your work");
  const summary = add(panel, "p");
  watchWork((work) => (summary.textContent = summaryOf(work)));
  addStudentBoxes(panel);
  const bar = add(panel, "div", { class: "buttons" });
  const status = add(panel, "pre", { class: "verdict", role: "status" }), report = (text) => (status.textContent = text);
  addButton(bar, "Download my work", () => {
    downloadHandIn(readWork());
    changeWork(() => {}, DOWNLOADED);
    report(identity(readWork().student) ? "" : "That file has no name in it. Before you hand it in, type your name and download it again.");
  }, { class: "main" });
  addButton(bar, "Download my_eos.py", () => {
    const { program } = readWork();
    if (program) download("my_eos.py", program);
    else report("Your program is empty so far. A function is added to it when it passes its check.");
  });
  const picker = add(bar, "input", { type: "file", accept: ".html,.py,.txt,text/*", hidden: "" });
  addButton(bar, "Load work or a my_eos.py", () => picker.click());
  addButton(bar, "Start afresh", () => confirm(AFRESH) && forgetWork());
  const stop = addButton(bar, "Stop", () => stopPython("It was stopped."), { hidden: "" });
  picker.addEventListener("change", async () => {
    stop.hidden = false;
    if (picker.files.length) report(await loadFile(picker.files[0], report));
    stop.hidden = true;
    picker.value = "";
  });
}

addWorkPanel(document.querySelector("main"));
add(document.querySelector(".menu"), "a", { href: "#your-work" }, "Your work");

for (const link of document.querySelector("#on-this-site") ? document.querySelectorAll("td a") : []) {
  const all = Object.keys(settings.pages[decodeURI(link.getAttribute("href"))]?.exercises ?? {}), isGraded = ofKind(all, "graded").length;
  const names = ofKind(all, "function", "number", "graded");
  if (!names.length) continue;
  const progress = add(link.parentNode, "small", { class: "progress" });
  watchWork((work) => {
    const ending = isGraded ? "answered" : names.every((name) => isDone(work, name)) ? "done ✓" : "done";
    progress.textContent = `${countDone(names, work)} ${ending}`;
  });
}
