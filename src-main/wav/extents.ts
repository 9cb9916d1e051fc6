import type { ByteRange, ByteSource } from './bytes';

/**
 * Where the bytes of the audio lie in a file, as runs of equal blocks at equal distances. A run is four numbers: the
 * bytes of audio up to its end, the offset of its first block, the size of a block, and the distance from one block's
 * start to the next. A long list is in shared memory, so posting it to a worker copies nothing.
 */
export type Extents = Float64Array;

const RUN_FIELDS = 4;
const MAX_COPIED_RUNS = 64;
/** The offset of a run that is in no file, and reads as zeros. */
const NOWHERE = -1;
/** Blocks closer than this are read many at a time, with what lies between them. */
const GATHER_STRIDE_BYTES = 2 ** 14;

/** One for all the readers of a thread, since a read finishes before the next begins. */
const gathered = Buffer.alloc(2 ** 18);

export class ExtentList {
  byteCount = 0;
  private runs = new Float64Array(RUN_FIELDS);
  private length = 0;

  add({ offset, byteCount }: ByteRange): void {
    if (byteCount === 0) return;
    if (!this.extendLastRun(offset, byteCount)) {
      if (this.length === this.runs.length) {
        const grown = new Float64Array(2 * this.length);
        grown.set(this.runs);
        this.runs = grown;
      }
      this.runs.set([0, offset, byteCount, byteCount], this.length);
      this.length += RUN_FIELDS;
    }
    this.runs[this.length - RUN_FIELDS] = this.byteCount += byteCount;
  }

  addZeros(byteCount: number): void {
    this.add({ offset: NOWHERE, byteCount });
  }

  dropLast(byteCount: number): void {
    this.byteCount -= byteCount;
    while (this.length > 0 && runStart(this.runs, this.length - RUN_FIELDS) >= this.byteCount) {
      this.length -= RUN_FIELDS;
    }
    if (this.length > 0) this.runs[this.length - RUN_FIELDS] = this.byteCount;
  }

  finish(): Extents {
    const used = this.runs.subarray(0, this.length);
    if (this.length <= MAX_COPIED_RUNS * RUN_FIELDS) return used.slice();
    const shared = new Float64Array(new SharedArrayBuffer(used.byteLength));
    shared.set(used);
    return shared;
  }

  /** The last block of a run may be short, and nothing can follow it. */
  private extendLastRun(offset: number, byteCount: number): boolean {
    const { runs } = this;
    const run = this.length - RUN_FIELDS;
    if (run < 0 || offset === NOWHERE || runs[run + 1] === NOWHERE || byteCount > runs[run + 2]) return false;
    const blockCount = (this.byteCount - runStart(runs, run)) / runs[run + 2];
    if (blockCount === 1) runs[run + 3] = offset - runs[run + 1];
    return Number.isInteger(blockCount) && offset === runs[run + 1] + blockCount * runs[run + 3];
  }
}

function runStart(extents: Extents, run: number): number {
  return run === 0 ? 0 : extents[run - RUN_FIELDS];
}

function runHolding(extents: Extents, position: number): number {
  let [low, high] = [0, extents.length / RUN_FIELDS];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (extents[middle * RUN_FIELDS] <= position) low = middle + 1;
    else high = middle;
  }
  return low * RUN_FIELDS;
}

/** Fills `target` from one run, starting `position` bytes into its audio. */
function readRun(source: ByteSource, run: Extents, position: number, target: Uint8Array): void {
  const [, runOffset, blockBytes, strideBytes] = run;
  if (runOffset === NOWHERE) return void target.fill(0);
  const offsetOf = (done: number): number =>
    runOffset + Math.floor((position + done) / blockBytes) * strideBytes + ((position + done) % blockBytes);
  let [start, end] = [0, 0];
  for (let done = 0; done < target.length;) {
    const offset = offsetOf(done);
    const count = Math.min(blockBytes - ((position + done) % blockBytes), target.length - done);
    if (strideBytes > GATHER_STRIDE_BYTES || count === target.length) {
      source.read(offset, target.subarray(done, done + count));
    } else {
      if (offset + count > end) {
        [start, end] = [offset, Math.min(offset + gathered.length, offsetOf(target.length - 1) + 1)];
        source.read(start, gathered.subarray(0, end - start));
      }
      gathered.copy(target, done, offset - start, offset - start + count);
    }
    done += count;
  }
}

/** The audio of a file as if it were contiguous, from offset 0. */
export function audioSource(source: ByteSource, extents: Extents): ByteSource {
  const byteCount = runStart(extents, extents.length);
  return {
    byteCount,
    read(position, target) {
      if (position + target.length > byteCount) throw new RangeError('Cannot read past the end of the audio');
      for (let done = 0, run = runHolding(extents, position); done < target.length; run += RUN_FIELDS) {
        const part = target.subarray(done, extents[run] - position);
        readRun(source, extents.subarray(run, run + RUN_FIELDS), position + done - runStart(extents, run), part);
        done += part.length;
      }
    },
  };
}

/** Where the audio starts in the file, if there is any. */
export function firstOffset(extents: Extents): number | undefined {
  return extents.at(1);
}
