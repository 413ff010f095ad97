// Fetches the files of Python. Pyodide would wait for ever for one that is faulty, so they are checked here first.
import { settings } from "./dom.js";

const SCRIPT_TYPE = /^(text|application)\/(x-)?(java|ecma)script/i;
const LONGEST_SILENCE = 30; // seconds
const CARRIAGE_RETURN = 13;
export const runtimeAddress = (name) => `${settings.root}runtime/${name}`;

// Resolves to the host's response and its whole body. `arrived` is told how many bytes have come so far.
async function receive(name, options, arrived) {
  const stalled = new AbortController(), chunks = [];
  options.signal.addEventListener("abort", () => stalled.abort()); // the student's Stop
  let timer, size = 0;
  function waitForMore() {
    clearTimeout(timer);
    timer = setTimeout(() => stalled.abort(), 1000 * LONGEST_SILENCE);
  }
  try {
    options.signal.throwIfAborted();
    waitForMore();
    const response = await fetch(runtimeAddress(name), { ...options, signal: stalled.signal });
    const reader = response.body.getReader();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      chunks.push(chunk.value);
      arrived((size += chunk.value.length));
      waitForMore();
    }
    return { response, bytes: new Uint8Array(await new Blob(chunks).arrayBuffer()) };
  } catch (cause) {
    const fault = stalled.signal.aborted ? `stopped arriving for ${LONGEST_SILENCE} seconds` : size ? `was cut off after ${size} bytes` : "could not be fetched";
    throw new Error(`runtime/${name} ${fault}. Check your connection, and try again.`, { cause });
  } finally {
    clearTimeout(timer);
  }
}

// As in runtime.py. A browser offers SHA-256 only to a site that is served by HTTPS.
function checksumOf(bytes) {
  let sum = 0;
  for (let k = 0; k < bytes.length; k++) sum += bytes[k] === CARRIAGE_RETURN ? 0 : bytes[k];
  return sum;
}

// What is wrong with a file as the host sent it, or "".
function faultOf(name, { response, bytes }) {
  const type = response.headers.get("Content-Type") ?? "no type", { size, checksum } = settings.runtime[name];
  if (!response.ok) return `is not served: the host answers with status ${response.status}`;
  if (name.endsWith(".js") && !SCRIPT_TYPE.test(type)) return `is served as ${type}, and a browser runs it only as text/javascript`;
  if (checksumOf(bytes) === checksum) return "";
  return `is ${bytes.length < size ? `cut short, at ${bytes.length} of ${size} bytes` : "damaged"}, or is from another build than this page`;
}

async function fetchWhole(name, signal, arrived) {
  let fault;
  for (const cache of ["default", "reload"]) { // the browser may have kept a faulty copy, or an earlier one
    const file = await receive(name, { signal, cache }, arrived);
    fault = faultOf(name, file);
    if (!fault) return file.bytes;
  }
  throw new Error(`runtime/${name} ${fault}. If reloading this page does not help, tell whoever runs the site.`);
}

// Resolves to the content of each file, by its name.
export async function fetchRuntime(signal, report) {
  const sum = (sizes) => sizes.reduce((total, size) => total + size, 0);
  const total = sum(Object.values(settings.runtime).map(({ size }) => size)), fetched = {}, files = {};
  async function fetchOne(name) {
    files[name] = await fetchWhole(name, signal, (size) => {
      fetched[name] = size;
      report(`Fetching Python, ${Math.floor((100 * sum(Object.values(fetched))) / total)} % of ${Math.round(total / 1e6)} MB…`);
    });
  }
  await Promise.all(Object.keys(settings.runtime).map(fetchOne));
  return files;
}
