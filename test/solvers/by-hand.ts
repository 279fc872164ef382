/** Starts a solver with no driver. Returns what takes one iteration. */
export function stepByHand(solver, onMeasure = (_gradient) => {}) {
  for (const _ of solver.start?.() ?? []);
  const steps = solver.iterate();
  return () => {
    for (let { value } = steps.next(); value.kind !== "iteration"; { value } = steps.next()) {
      if (value.kind === "measure") onMeasure(value.gradient);
    }
  };
}
