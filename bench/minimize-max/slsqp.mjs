import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { beside, Missing } from "../speed/support.mjs";

/** Solves each problem with SciPy's SLSQP, and returns { value, calls } for each. `ftol` is absolute. */
export async function slsqp(problems, ftol = 1e-10) {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const script = beside("../minimize-max/slsqp.py");
  const python = spawn(process.env.SREDA_PYTHON ?? "/usr/bin/python3", [script], { env });
  // A Python that is missing, or lacks SciPy, shows as an output that ends.
  for (const source of [python, python.stdin]) source.on("error", () => {});
  const lines = createInterface({ input: python.stdout })[Symbol.asyncIterator]();
  async function exchange(message) {
    python.stdin.write(`${JSON.stringify(message)}\n`);
    const { done, value } = await lines.next();
    if (done) throw new Missing("apt-get install python3-scipy, or set SREDA_PYTHON to a Python with SciPy");
    return JSON.parse(value);
  }
  const results = [];
  for (const problem of problems) {
    let reply = await exchange({ ...problem, ftol });
    while (reply.x) reply = await exchange(Array.from(problem.functions(reply.x.map(Number))));
    results.push({ value: Number(reply.value), calls: reply.calls });
  }
  python.stdin.end();
  return results;
}
