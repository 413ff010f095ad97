// An editor for each function that the student writes, with the buttons that run it.
import { add, addButton, download, withData } from "./dom.js";
import { askPython, noPython, stopPython } from "./python.js";
import { runtimeAddress } from "./runtime.js";
import { changeWork, watchWork } from "./store.js";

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
function addTextBox(root, { name, stub, label }) {
  const frame = add(root, "div", { class: "editor" });
  const area = add(frame, "textarea", { "aria-label": label, rows: 8, autocapitalize: "off", autocomplete: "off" });
  const box = { read: () => area.value, write: (text) => (area.value = text), pointAt: () => area.focus() };
  let stored;
  function changed() {
    // Text that came from another tab is not stored again, as that tab may have typed more since.
    if (box.read() !== stored) changeWork((work) => (work.code[name] = box.read()));
  }
  area.addEventListener("input", changed);
  watchWork((work) => {
    stored = String(work.code[name] ?? stub);
    if (box.read() !== stored) box.write(stored);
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
  const box = addTextBox(root, { name, stub, label });
  const bar = add(root, "div", { class: "buttons" });
  const printed = add(root, "pre", { class: "printed" }), verdict = add(root, "pre", { class: "verdict", role: "status" });
  let running = false;
  async function run() {
    if (running) return;
    running = true;
    stop.hidden = false;
    printed.textContent = "";
    verdict.className = "verdict";
    const reply = await askPython({ ...request, code: box.read() }, (text) => (verdict.textContent = text));
    if (document.activeElement === stop) start.focus();
    running = false;
    stop.hidden = true;
    printed.textContent = reply.printed ?? "";
    verdict.textContent = reply.message ?? (reply.printed || reply.answer !== null ? "" : "It ran, and printed nothing.");
    verdict.className = `verdict ${reply.status ?? ""}`;
    if (reply.line) box.pointAt(reply.line);
    done?.(reply);
  }
  const start = addButton(bar, action, run, { class: "main" }), stop = addButton(bar, "Stop", () => stopPython(), { hidden: "" });
  if (stub) addButton(bar, "Start again", () => confirm("Replace what is in this editor with its first lines?") && changeWork((work) => delete work.code[name]));
  add(bar, "small", noPython ? {} : { class: "keys" }, noPython || KEYS);
  box.upgrade(run);
  return bar;
}

export function addTick(parent, name) {
  const tick = add(parent, "span", { class: "tick" });
  watchWork((work) => (tick.textContent = work.passed[name] ? "✓ Done" : ""));
}

for (const [root, { name, stub }] of withData("exercise")) {
  root.id = name;
  const bar = addEditor(root, { name, stub, label: `Your function ${name}`, action: "Check", request: { job: "check", exercise: name } });
  addTick(bar, name);
}

for (const [root, { name, stub }] of withData("essay")) {
  const box = addTextBox(root, { name, stub, label: "Your report" });
  addButton(add(root, "div", { class: "buttons" }), "Download your report", () => download(`${name}.txt`, box.read()));
}
