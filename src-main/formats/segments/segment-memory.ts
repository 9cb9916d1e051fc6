/**
 * The memory of earlier work on this thread. V8 does not count shared memory when it decides to collect garbage, so a
 * thousand files that each took their own would pile it up.
 */
const spare: SharedArrayBuffer[] = [];

/** Lends shared memory of at least a size. What it holds is left over from before. */
export type NextMemory = (byteCount: number) => SharedArrayBuffer;

/** Shared memory for the segments of one file. Each part is lent again after `slotCount` others. */
export class SegmentMemory {
  private readonly ring: SharedArrayBuffer[] = [];
  private lentCount = 0;

  constructor(private readonly slotCount: number) {}

  readonly next: NextMemory = (byteCount) => {
    const slot = this.lentCount++ % this.slotCount;
    const known: SharedArrayBuffer | undefined = this.ring[slot] ?? spare.pop();
    // Rounding up means that few are ever outgrown, and pages that are not used take no memory.
    const isEnough = known && known.byteLength >= byteCount;
    return (this.ring[slot] = isEnough ? known : new SharedArrayBuffer(2 ** Math.ceil(Math.log2(byteCount))));
  };

  /** No thread may use the memory afterwards. */
  release(): void {
    spare.push(...this.ring.splice(0));
  }
}
