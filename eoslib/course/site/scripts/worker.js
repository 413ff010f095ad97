// Runs Python away from the page, so that the page can stop it. in_browser.py does the work.
import { loadPyodide } from "./pyodide.mjs";

// Pyodide tells nothing of its progress, so we count the bytes as they arrive.
const plainFetch = self.fetch.bind(self);
let fetched = 0;
self.fetch = async (...request) => {
  const response = await plainFetch(...request);
  const count = new WritableStream({ write: (chunk) => postMessage({ fetched: (fetched += chunk.length) }) });
  response.clone().body?.pipeTo(count).catch(() => {}); // whoever asked for it reports a failure
  return response;
};

async function archive(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name} could not be fetched`);
  return response.arrayBuffer();
}

async function start() {
  const [pyodide, ...archives] = await Promise.all([loadPyodide({ stdin: () => null }), archive("numpy.zip"), archive("eoslib.zip")]);
  const extractDir = pyodide.runPython("import sysconfig; sysconfig.get_path('purelib')");
  for (const each of archives) pyodide.unpackArchive(each, "zip", { extractDir });
  pyodide.runPython("import importlib, sys; importlib.invalidate_caches(); sys.dont_write_bytecode = True");
  return pyodide.pyimport("eoslib.course.site.in_browser").start();
}

const started = start();
self.onmessage = async ({ data }) => {
  try {
    const handle = await started;
    postMessage({ running: true });
    postMessage({ reply: handle(data) });
  } catch (error) {
    postMessage({ failure: String(error.message ?? error).trim().split("\n").at(-1) });
  }
};
