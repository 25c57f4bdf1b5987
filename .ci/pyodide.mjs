// node pyodide.mjs WHEEL SCRIPT SOLUTION: unpack the wheel in Pyodide, and run the script there.
import { readFileSync } from "node:fs";
import { loadPyodide } from "pyodide";

const [wheel, script, solution] = process.argv.slice(2);
const python = await loadPyodide();
python.unpackArchive(new Uint8Array(readFileSync(wheel)), "wheel");
python.FS.writeFile("solution.py", readFileSync(solution));
try {
  python.runPython(readFileSync(script, "utf8"), { filename: script });
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
