// The page's side of the worker that runs Python. It starts when it is first needed.
import { settings } from "./dom.js";
import { changeWork, readWork } from "./store.js";

export const noPython = !settings.pythonBytes
  ? "This copy of the site was built without Python, so it cannot run code. Build it again with eoslib site, where there is npm and a network."
  : location.protocol === "file:"
    ? "A page that is opened as a file cannot run Python. In the site's folder, run python -m http.server, and open http://localhost:8000."
    : "";

let worker = null;
let finish = null; // ends the request that is under way, if there is one

// Ending the worker is the only way to stop a loop. The student's work is stored outside it.
export function stopPython(message = "Stopped. Your code is kept, but values that other cells set must be run again.") {
  worker?.terminate();
  worker = null;
  finish?.({ status: "stopped", message });
}

// Resolves to the reply of in_browser.py. Meanwhile `report` is told what is going on.
export function askPython(request, report) {
  if (noPython) return Promise.resolve({ status: "stopped", message: noPython });
  if (finish) return Promise.resolve({ status: "stopped", message: "Another cell is still running. Wait for it, or stop it." });
  return new Promise((resolve) => {
    finish = (reply) => {
      finish = null;
      if (reply.file) changeWork((work) => (work.program = reply.file));
      resolve(reply);
    };
    const fail = (cause) => stopPython(`Python has stopped (${cause}). Your code is kept. Check your connection, and try again.`);
    report(worker ? "Running…" : "Fetching Python…");
    worker ??= new Worker(`${settings.root}runtime/worker.js`, { type: "module" });
    worker.onerror = (event) => fail(event.message ?? "it could not be fetched");
    worker.onmessage = ({ data }) => {
      if (data.reply) finish(JSON.parse(data.reply));
      else if (data.failure) fail(data.failure);
      else if (data.running) report("Running…");
      else if (data.fetched >= settings.pythonBytes) report("Starting Python…");
      else report(`Fetching Python, ${Math.floor((100 * data.fetched) / settings.pythonBytes)} % of ${Math.round(settings.pythonBytes / 1e6)} MB…`);
    };
    worker.postMessage(JSON.stringify({ file: readWork().program, ...request }));
  });
}
