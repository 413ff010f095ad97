// An editor for each function that the student writes, with the buttons that run it.
import { add, addButton, download, withData } from "./dom.js";
import { askPython, noPython, stopPython } from "./python.js";
import { runtimeAddress } from "./runtime.js";
import { changeWork, watchWork } from "./store.js";
import { isDone, isSavedText } from "./ticks.js";

const KEYS = "Shift+Enter runs it. Tab indents; to leave the editor, press Esc and then Tab.";
let codeEditorLoaded = null;

// Resolves to CodeMirror, or to nothing where the site has no runtime.
function loadCodeEditor() {
  codeEditorLoaded ??= new Promise((resolve) => {
    if (noPython) return resolve(null);
    const script = add(document.head, "script", { src: runtimeAddress("editor.js") });
    script.onload = script.onerror = () => resolve(window.codeEditor);
  });
  return codeEditorLoaded;
}

// A plain box whose text is stored as it is typed. `upgrade` puts CodeMirror in its place.
function addTextBox(root, { name, stub, label, shown }) {
  const frame = add(root, "div", { class: "editor" });
  const area = add(frame, "textarea", { "aria-label": label, rows: 8, autocapitalize: "off", autocomplete: "off" });
  const onPaper = add(root, "pre", { class: "on-paper" }); // a printer would cut off what a box scrolls to
  const box = { read: () => area.value, write: (text) => (area.value = text), pointAt: () => area.focus() };
  let stored;
  function changed() {
    // Text that came from another tab is not stored again, as that tab may have typed more since.
    if (box.read() !== stored) changeWork((work) => (work.code[name] = box.read()), name);
  }
  area.addEventListener("input", changed);
  watchWork((work) => {
    stored = String(work.code[name] ?? stub);
    if (box.read() !== stored) box.write(stored);
    onPaper.textContent = stored;
    shown?.(stored);
  });
  box.upgrade = async (run) => {
    area.spellcheck = false;
    const codeEditor = await loadCodeEditor(), hadFocus = document.activeElement === area;
    if (!codeEditor) return;
    area.remove();
    Object.assign(box, codeEditor.create(frame, { text: area.value, label, changed, run }));
    if (hadFocus) box.pointAt(Infinity);
  };
  return box;
}

// `request` is added to what is sent to Python, and `done` gets its reply.
export function addEditor(root, { name, stub, label, action, request, done }) {
  let judged = null; // the text that the verdict is on
  function shown(text) {
    // Advice helps while the code is being mended, but praise would be untrue of other code.
    if (judged !== null && text !== judged && verdict.classList.contains("right")) verdict.textContent = "";
  }
  const box = addTextBox(root, { name, stub, label, shown });
  const bar = add(root, "div", { class: "buttons" });
  const printed = add(root, "pre", { class: "printed" }), verdict = add(root, "pre", { class: "verdict", role: "status" });
  let running = false;
  async function run() {
    if (running) return;
    running = true;
    stop.hidden = false;
    printed.textContent = "";
    verdict.className = "verdict";
    judged = box.read();
    const reply = await askPython({ ...request, code: judged }, (text) => (verdict.textContent = text), (text) => printed.append(text));
    if (document.activeElement === stop) start.focus();
    running = false;
    stop.hidden = true;
    verdict.textContent = reply.message ?? (printed.textContent || reply.answer !== null ? "" : "It ran, and printed nothing.");
    verdict.className = `verdict ${reply.status ?? ""}`;
    shown(box.read());
    if (reply.line) box.pointAt(reply.line);
    done?.(reply);
  }
  const start = addButton(bar, action, run, { class: "main" }), stop = addButton(bar, "Stop", () => stopPython(), { hidden: "" });
  if (stub) addButton(bar, "Start again", () => confirm("Replace what is in this editor with its first lines?") && changeWork((work) => delete work.code[name], name));
  add(bar, "small", noPython ? {} : { class: "keys" }, noPython || KEYS);
  box.upgrade(run);
  return bar;
}

// The tick is for the text in the editor. A function that passed stays in my_eos.py, whatever is tried later.
function addFunctionTick(bar, name) {
  const tick = add(bar, "span", { class: "tick" }), earlier = add(bar, "small", { class: "earlier" }, "my_eos.py has a version that passed, but not this text. ");
  const restore = addButton(earlier, "Show that version", () => {
    if (confirm("Replace what is in this editor with the version that passed?")) changeWork((work) => (work.code[name] = work.saved[name]), name);
  });
  watchWork((work) => {
    tick.textContent = isDone(work, name) && isSavedText(work, name) ? "✓ Done" : "";
    earlier.hidden = !isDone(work, name) || isSavedText(work, name);
    restore.hidden = !work.saved[name];
  });
}

for (const [root, { name, stub }] of withData("exercise")) {
  root.id = name;
  const bar = addEditor(root, { name, stub, label: `Your function ${name}`, action: "Check", request: { job: "check", exercise: name } });
  addFunctionTick(bar, name);
}

for (const [root, { name, stub }] of withData("essay")) {
  const box = addTextBox(root, { name, stub, label: "Your report" });
  addButton(add(root, "div", { class: "buttons" }), "Download your report", () => download(`${name}.txt`, box.read()));
}
