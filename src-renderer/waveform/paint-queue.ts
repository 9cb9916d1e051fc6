const due = new Set<() => void>();

/** Returns the function that withdraws it. */
export function paintInNextFrame(paint: () => void): () => void {
  const frame = requestAnimationFrame(run);
  function withdraw(): void {
    cancelAnimationFrame(frame);
    due.delete(run);
  }
  function run(): void {
    withdraw();
    paint();
  }
  due.add(run);
  return withdraw;
}

/** Paints now what is waiting for the next frame. */
export function paintDue(): void {
  for (const run of due) run();
}
