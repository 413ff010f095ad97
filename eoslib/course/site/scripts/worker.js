// Runs Python away from the page, so that the page can stop it. in_browser.py does the work.
import createPyodideModule from "./pyodide.asm.js";
import { loadPyodide } from "./pyodide.js";

const POLICY = "The host's Content-Security-Policy must allow 'wasm-unsafe-eval' in script-src";
let handle; // of a request

// The page has fetched the files, so no type that a host gives them can matter.
async function start(files) {
  const wasm = await WebAssembly.compile(files["pyodide.asm.wasm"]).catch((cause) => {
    const isForbidden = /CSP|Content.Security.Policy/i.test(cause.message);
    throw new Error(`runtime/pyodide.asm.wasm does not compile. ${isForbidden ? POLICY : `This browser may be too old (${cause.message})`}.`);
  });
  // Pyodide has no option to take its files ready made.
  self.fetch = async (address) => new Response(files[String(address).split("/").at(-1)]);
  WebAssembly.instantiateStreaming = async (_, imports) => ({ module: wasm, instance: await WebAssembly.instantiate(wasm, imports) });
  const pyodide = await loadPyodide({ createPyodideModule, indexURL: new URL(".", location).href, stdin: () => null });
  const extractDir = pyodide.runPython("import sysconfig; sysconfig.get_path('purelib')");
  for (const name of ["numpy.zip", "eoslib.zip"]) pyodide.unpackArchive(files[name], "zip", { extractDir });
  pyodide.runPython("import importlib, sys; importlib.invalidate_caches(); sys.dont_write_bytecode = True");
  handle = pyodide.pyimport("eoslib.course.site.in_browser").start();
}

self.onmessage = async ({ data }) => {
  try {
    postMessage({ reply: data.files ? await start(data.files) : handle(data.request, (printed) => postMessage({ printed })) });
  } catch (error) {
    postMessage({ failure: String(error.message ?? error).trim().split("\n").at(-1) });
  }
};
