// The student's work as a whole: their progress, and their my_eos.py on its way in or out.
import { add, addButton, download, settings } from "./dom.js";
import { askPython, noPython, stopPython } from "./python.js";
import { changeWork, forgetWork, readWork, watchWork } from "./store.js";

const LARGEST_FILE = 300_000; // bytes; the whole program has about 15,000
const AFRESH =
  "Delete all your work on this site? A downloaded my_eos.py brings back only your functions." +
  " Your working, your numeric answers and your capstone report will be gone.";
const isIndex = Boolean(document.querySelector("#on-this-site"));
const countPassed = (names, work) => `${names.filter((name) => work.passed[name]).length} of ${names.length}`;

// Returns a sentence on how it went. The stored work is changed only once the file is known to run.
async function loadProgram(file, report) {
  if (file.size > LARGEST_FILE) return `${file.name} is too large to be a my_eos.py.`;
  const program = (await file.text()).replace(/\r\n?/g, "\n"), before = readWork();
  const hasWork = before.program || Object.keys(before.code).length;
  if (hasWork && !confirm("Replace your program, and the editors of the functions in this file? Download the present one first if you need it.")) return "Nothing was changed.";
  if (noPython) return noPython;
  const reply = await askPython({ job: "load", file: program }, (text) => report(`${text} Stay on this page until it is loaded.`));
  if (!reply.functions) return `${file.name} was not loaded.\n${reply.message}`;
  const found = Object.entries(reply.functions).filter(([, { source }]) => source);
  if (!found.length) return `${file.name} was not loaded, as it has none of the course's functions.`;
  changeWork((work) => {
    work.program = program;
    for (const [name, { passes }] of Object.entries(reply.functions)) work.passed[name] = passes;
    for (const [name, { source }] of found) work.code[name] = source;
  });
  const failing = found.filter(([, { passes }]) => !passes).map(([name]) => name);
  return `Loaded ${found.map(([name]) => name).join(", ")}. ${failing.length ? `These do not pass yet: ${failing.join(", ")}.` : "All pass."}`;
}

function addWorkPanel(parent) {
  const panel = add(parent, "section", { id: "your-work" });
  add(panel, "h2", {}, "Your work");
  const total = add(panel, "p"), bar = add(panel, "div", { class: "buttons" });
  const status = add(panel, "pre", { class: "verdict", role: "status" }), report = (text) => (status.textContent = text);
  watchWork((work) => {
    total.textContent =
      `You have done ${countPassed(Object.values(settings.exercises).flat(), work)} exercises and problems. Your work is kept in` +
      " this browser only. Download my_eos.py to keep your functions, to hand them in, or to go on in JupyterLab.";
  });
  addButton(bar, "Download my_eos.py", () => {
    const { program } = readWork();
    if (program) download("my_eos.py", program);
    else report("Your program is empty so far. A function is added to it when it passes its check.");
  });
  const picker = add(bar, "input", { type: "file", accept: ".py,.txt,text/*", hidden: "" });
  addButton(bar, "Load a my_eos.py", () => picker.click());
  addButton(bar, "Start afresh", () => confirm(AFRESH) && forgetWork());
  const stop = addButton(bar, "Stop", () => stopPython("It was stopped."), { hidden: "" });
  picker.addEventListener("change", async () => {
    stop.hidden = false;
    if (picker.files.length) report(await loadProgram(picker.files[0], report));
    stop.hidden = true;
    picker.value = "";
  });
}

if (isIndex || document.querySelector(".exercise, .answer")) {
  addWorkPanel(document.querySelector("main"));
  add(document.querySelector(".menu"), "a", { href: "#your-work" }, "Your work");
}
for (const link of isIndex ? document.querySelectorAll("td a") : []) {
  const names = settings.exercises[link.getAttribute("href")], progress = add(link.parentNode, "small", { class: "progress" });
  watchWork((work) => (progress.textContent = `${countPassed(names, work)} done${names.every((name) => work.passed[name]) ? " ✓" : ""}`));
}
