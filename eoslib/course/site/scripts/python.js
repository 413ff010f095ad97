// The page's side of the worker that runs Python. It starts when it is first needed.
import { settings } from "./dom.js";
import { fetchRuntime, runtimeAddress } from "./runtime.js";
import { changeWork, readWork } from "./store.js";

export const noPython = !settings.runtime["worker.js"]
  ? "This copy of the site was built without Python, so it cannot run code. Build it again with eoslib site, where there is npm and a network."
  : location.protocol === "file:"
    ? "A page that is opened as a file cannot run Python. In the site's folder, run python -m http.server, and open http://localhost:8000."
    : "";

let worker = null;
let underWay = null; // aborts the request that is under way, if there is one
let forbidden = ""; // what the host's policy has kept from the page

// Time for the browser to pass on news: of another tab's work, or of what a policy has blocked.
const moment = () => new Promise((resolve) => setTimeout(resolve, 100));

addEventListener("securitypolicyviolation", ({ blockedURI, effectiveDirective, disposition }) => {
  if (disposition !== "enforce" || !blockedURI.includes("/runtime/")) return;
  forbidden = `The host's Content-Security-Policy blocks ${blockedURI}. Whoever runs the site must allow 'self' in ${effectiveDirective}.`;
});

// Ending the worker is the only way to stop a loop. The student's work is stored outside it.
export function stopPython(message = "Stopped. Your code is kept, but values that other cells set must be run again.") {
  worker?.terminate();
  worker = null;
  underWay?.abort({ status: "stopped", message });
}

// Resolves to the worker's reply to one message.
function tellWorker(message, signal, print) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    signal.onabort = reject;
    worker.onerror = (event) => reject(new Error(`runtime/worker.js failed: ${event.message ?? "the browser would not load it"}.`));
    worker.onmessage = ({ data }) => {
      if ("printed" in data) print?.(data.printed);
      else if (data.failure) reject(new Error(data.failure));
      else resolve(data.reply);
    };
    worker.postMessage(message);
  });
}

async function startWorker(signal, report) {
  report("Fetching Python…");
  const files = await fetchRuntime(signal, report);
  report("Starting Python…");
  worker = new Worker(runtimeAddress("worker.js"), { type: "module" });
  await tellWorker({ files }, signal);
}

// Python adds to the program that it was sent. If another tab has changed the program meanwhile, it is asked again.
async function askAndSave(request, signal, print) {
  for (;;) {
    const sent = readWork().program;
    const reply = JSON.parse(await tellWorker({ request: JSON.stringify({ file: sent, ...request }) }, signal, print));
    if (!reply.isSaved) return reply;
    const program = reply.file ?? sent;
    changeWork((work) => {
      if (work.program !== sent) return;
      work.program = program;
      work.passed[request.exercise] = true;
      work.saved[request.exercise] = request.code;
    }, request.exercise);
    await moment(); // two tabs that save at the same instant both find the program unchanged
    if (readWork().program === program) return reply;
  }
}

// Resolves to the reply of in_browser.py. Meanwhile `report` is told what is going on, and `print` what is printed.
export async function askPython(request, report, print) {
  if (noPython) return { status: "stopped", message: noPython };
  if (underWay) return { status: "stopped", message: "Another cell is still running. Wait for it, or stop it." };
  const { signal } = (underWay = new AbortController());
  try {
    if (!worker) await startWorker(signal, report);
    report("Running…");
    return await askAndSave(request, signal, print);
  } catch (error) {
    await moment();
    stopPython(`Python could not run. ${forbidden || error.message} Your code is kept.`);
    return signal.reason; // the first one, which may be the student's Stop
  } finally {
    underWay = null;
  }
}
