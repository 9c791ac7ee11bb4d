// JupyterLite's kernel takes this for Pyodide. It starts the real one with our packages in place.
//
// Pyodide's own loader would link every library of SciPy, and the kernel's would fetch packages one
// after another. Here those of the first panel arrive while Python starts, and are only unpacked.

const here = (name) => new URL(name, import.meta.url).href;
const ofPyodide = (name) => new URL(name, here(SITE.pyodide)).href;
const listed = (lock, name) => lock.packages[name.toLowerCase().replace(/[_.]/g, "-")];

async function download(address) {
  const response = await fetch(address).catch(() => null);
  if (!response?.ok) throw Error(`${address} is out of reach.`);
  return response;
}

// An import cannot wait for a promise. A worker, which this is, may block.
function downloadNow(address) {
  const request = new XMLHttpRequest();
  request.open("GET", address, false);
  request.responseType = "arraybuffer";
  request.send();
  if (request.status !== 200) throw Error(`status ${request.status}`);
  return request.response;
}

function packagesOf(lock) {
  const names = new Set(SITE.fromPyodide);
  const find = (name) => listed(lock, name);
  for (const name of names) find(name).depends.forEach((other) => names.add(other));
  const ours = SITE.packages.map((one) => ({ ...one, address: here(one.file_name) }));
  const theirs = [...names].map(find).map((one) => ({ ...one, address: ofPyodide(one.file_name) }));
  return [...theirs, ...ours];
}

export const loadPyodide = (options) =>
  start(options).catch((error) => {
    new BroadcastChannel("mssteach").postMessage(error.message); // To extension.js.
    throw error;
  });

async function start(options) {
  const starting = import(ofPyodide("pyodide.mjs")).then((real) =>
    real.loadPyodide({ ...options, indexURL: ofPyodide(""), packages: [] }),
  );
  const lock = await (await download(ofPyodide("pyodide-lock.json"))).json();
  const packages = packagesOf(lock);
  const first = packages.filter((one) => SITE.first.includes(one.name));
  const bytes = async (address) => (await download(address)).arrayBuffer();
  const [data, ...archives] = [here("data.zip"), ...first.map((one) => one.address)].map(bytes);

  const pyodide = await starting;
  const extractDir = pyodide.runPython("__import__('sysconfig').get_path('purelib')");
  const unpack = (archive) => pyodide.unpackArchive(archive, "zip", { extractDir });
  await Promise.all(archives.map(async (archive) => unpack(await archive)));
  // The kernel leaves this folder for the student's files, unless the browser withholds those.
  pyodide.unpackArchive(await data, "zip");

  // Or a cell that imports one of these would have Pyodide load its own over it.
  for (const one of packages) {
    pyodide.loadedPackages[listed(lock, one.name)?.name ?? one.name] = "default channel";
  }
  const waiting = packages.filter((one) => !first.includes(one));
  function fetchFor(name) {
    const one = waiting.findLast((one) => one.imports.includes(name));
    try {
      if (!one.isUnpacked) unpack(downloadNow(one.address));
      one.isUnpacked = true;
    } catch (error) {
      return error.message;
    }
  }
  const globals = pyodide.toPy({ names: waiting.flatMap((one) => one.imports), fetch: fetchFor });
  pyodide.runPython(`${SITE.onDemand}\nsys.meta_path.insert(0, OnDemand(names, fetch))`, { globals });
  // Soon each search of the student's folder will wait for the page, so it comes last. And the page
  // is still drawing the lesson, which leaves time for the slowest imports.
  pyodide.runPython(`sys.path.sort(key=lambda folder: folder == "")
import scipy.sparse`, { globals });
  return pyodide;
}
