import { createHash } from 'node:crypto';
import type { AudioReader, AudioShape } from '../core/audio';
import type { PeakColumns } from './peak-columns';

/** Min, max and sum of squares. */
export const SUMMARY_VALUES = 3;

const FAN_OUT = 32;
const LEVEL_COUNT = 3;
const TILE_BUCKETS = FAN_OUT ** (LEVEL_COUNT - 1);
const MAX_PROBES = 2048;

const FORMAT_VERSION = 1;
const CHECKSUM_BYTES = 20;

/** Short audio gets fine buckets. Past that they stay under 2% of a 24-bit file, and near 20 MiB at most. */
function bucketFramesFor({ frameCount, channelCount }: AudioShape): number {
  const baseBytes = (bucketFrames: number): number => (frameCount / bucketFrames) * channelCount * SUMMARY_VALUES * 4;
  if (baseBytes(64) <= 2 ** 21) return 64;
  let bucketFrames = 256;
  while (baseBytes(bucketFrames) > 20 * 2 ** 20) bucketFrames *= 2;
  return bucketFrames;
}

/** Summaries of equal spans of the audio: for each span, for each channel, `SUMMARY_VALUES` numbers. */
interface Level {
  readonly spanFrames: number;
  readonly values: Float32Array;
}

/**
 * The waveform of one source at every zoom, in shared memory. It is filled in tiles, by any threads in any order, while
 * others read it: a tile's flag is set after its values, and nothing reads the values before the flag.
 */
export class PeakPyramid {
  readonly shape: AudioShape;
  readonly buffer: SharedArrayBuffer;
  readonly bucketFrames: number;
  readonly tileFrames: number;
  readonly tileCount: number;
  /** The frames that each rough estimate stands for. */
  readonly probeSpanFrames: number;
  /** One for each tile, then the count of estimates made so far. */
  private readonly flags: Int32Array;
  private readonly levels: Level[];
  private readonly estimates: Level;

  constructor({ sampleRate, channelCount, frameCount }: AudioShape, buffer?: SharedArrayBuffer) {
    this.shape = { sampleRate, channelCount, frameCount };
    this.bucketFrames = bucketFramesFor(this.shape);
    this.tileFrames = this.bucketFrames * TILE_BUCKETS;
    this.tileCount = Math.ceil(frameCount / this.tileFrames);
    this.probeSpanFrames = Math.max(this.bucketFrames * FAN_OUT, Math.ceil(frameCount / MAX_PROBES));

    const spans = Array.from({ length: LEVEL_COUNT }, (_, level) => this.bucketFrames * FAN_OUT ** level);
    const valueCount = (span: number): number => Math.ceil(frameCount / span) * channelCount * SUMMARY_VALUES;
    const wordCount = [...spans, this.probeSpanFrames].reduce(
      (sum, span) => sum + valueCount(span),
      this.tileCount + 1,
    );
    this.buffer = buffer ?? new SharedArrayBuffer(wordCount * 4);
    this.flags = new Int32Array(this.buffer, 0, this.tileCount + 1);
    let byteOffset = this.flags.byteLength;
    const nextLevel = (spanFrames: number): Level => {
      const values = new Float32Array(this.buffer, byteOffset, valueCount(spanFrames));
      byteOffset += values.byteLength;
      return { spanFrames, values };
    };
    this.levels = spans.map(nextLevel);
    this.estimates = nextLevel(this.probeSpanFrames);
  }

  /**
   * `fill` reads stored bytes straight into the parts, one after another, and gives how many it found.
   * Null when they are damaged, of another version, or made for audio of another shape.
   */
  static load(shape: AudioShape, fill: (parts: Uint8Array[]) => number): PeakPyramid | null {
    const pyramid = new PeakPyramid(shape);
    const [checksum, body] = [new Uint8Array(CHECKSUM_BYTES), new Uint8Array(pyramid.buffer)];
    const isWhole = fill([checksum, body]) === checksum.length + body.length;
    return isWhole && pyramid.checksum(body).equals(checksum) ? pyramid : null;
  }

  /** The bytes to store, in order. They are not a copy, so no scan may be running. */
  toParts(): Uint8Array[] {
    const body = new Uint8Array(this.buffer);
    return [this.checksum(body), body];
  }

  private checksum(body: Uint8Array): Buffer {
    const { channelCount, frameCount } = this.shape;
    return createHash('sha1')
      .update(`riffle-peaks ${FORMAT_VERSION} ${channelCount} ${frameCount}\n`)
      .update(body)
      .digest();
  }

  isTileDone(tile: number): boolean {
    return Atomics.load(this.flags, tile) === 1;
  }

  isComplete(): boolean {
    for (let tile = 0; tile < this.tileCount; tile++) if (!this.isTileDone(tile)) return false;
    return true;
  }

  /** Takes the summaries of a tile's buckets, and builds the levels above them. */
  putTile(tile: number, buckets: Float32Array): void {
    const width = this.shape.channelCount * SUMMARY_VALUES;
    let summaries = buckets;
    for (const { spanFrames, values } of this.levels) {
      values.set(summaries, tile * (this.tileFrames / spanFrames) * width);
      summaries = coarsen(summaries, width);
    }
    Atomics.store(this.flags, tile, 1);
  }

  /** Takes the estimate for a span, in order, with its sum of squares scaled to that span. */
  putEstimate(probe: number, summary: Float32Array): void {
    this.estimates.values.set(summary, probe * summary.length);
    Atomics.store(this.flags, this.tileCount, Math.max(probe + 1, Atomics.load(this.flags, this.tileCount)));
  }

  /**
   * Adds the frames from `start` to `end` to a column. Its min and max take in the whole of the bucket at each edge,
   * unless `exactEdgesFrom` is there to read those frames. Tiles that are not done yet give their estimate.
   */
  addTo(columns: PeakColumns, column: number, start: number, end: number, exactEdgesFrom?: AudioReader): void {
    if (exactEdgesFrom) {
      const innerStart = Math.min(end, Math.ceil(start / this.bucketFrames) * this.bucketFrames);
      const innerEnd = Math.max(innerStart, end - (end % this.bucketFrames));
      addFrames(columns, column, exactEdgesFrom, start, innerStart);
      addFrames(columns, column, exactEdgesFrom, innerEnd, end);
      return this.addTo(columns, column, innerStart, innerEnd);
    }
    for (let from = start; from < end;) {
      const tile = Math.floor(from / this.tileFrames);
      const to = Math.min(end, (tile + 1) * this.tileFrames);
      if (this.isTileDone(tile)) this.addFromLevel(columns, column, LEVEL_COUNT - 1, from, to);
      else this.addEstimate(columns, column, from, to);
      from = to;
    }
  }

  /** Takes the whole spans from this level, and what is left on each side from the finer ones. */
  private addFromLevel(columns: PeakColumns, column: number, depth: number, start: number, end: number): void {
    const level = this.levels[depth];
    if (depth === 0) return this.addSpans(columns, column, level, start, end);
    const innerStart = Math.min(end, Math.ceil(start / level.spanFrames) * level.spanFrames);
    const innerEnd = Math.max(innerStart, Math.floor(end / level.spanFrames) * level.spanFrames);
    if (start < innerStart) this.addFromLevel(columns, column, depth - 1, start, innerStart);
    if (innerStart < innerEnd) this.addSpans(columns, column, level, innerStart, innerEnd);
    if (innerEnd < end) this.addFromLevel(columns, column, depth - 1, innerEnd, end);
  }

  private addEstimate(columns: PeakColumns, column: number, start: number, end: number): void {
    columns.exact = false;
    const known = Math.min(end, Math.max(start, Atomics.load(this.flags, this.tileCount) * this.probeSpanFrames));
    if (start < known) this.addSpans(columns, column, this.estimates, start, known);
    columns.addSilence(column, end - known);
  }

  /** A span that is partly inside gives all of its min and max, and its fraction of the sum of squares. */
  private addSpans(columns: PeakColumns, column: number, level: Level, start: number, end: number): void {
    const { spanFrames, values } = level;
    const width = this.shape.channelCount * SUMMARY_VALUES;
    const first = Math.floor(start / spanFrames);
    const last = Math.ceil(end / spanFrames) - 1;
    const firstFraction = this.fractionOf(first * spanFrames, spanFrames, start, end);
    const lastFraction = this.fractionOf(last * spanFrames, spanFrames, start, end);
    for (let lane = 0; lane < columns.shape.channelCount; lane++) {
      let at = first * width + (columns.shape.firstChannel + lane) * SUMMARY_VALUES;
      let min = values[at];
      let max = values[at + 1];
      let squares = values[at + 2] * firstFraction;
      for (let span = first + 1; span <= last; span++) {
        at += width;
        if (values[at] < min) min = values[at];
        if (values[at + 1] > max) max = values[at + 1];
        squares += span < last ? values[at + 2] : values[at + 2] * lastFraction;
      }
      columns.add(column, lane, min, max, squares, end - start);
    }
  }

  private fractionOf(spanStart: number, spanFrames: number, start: number, end: number): number {
    const spanEnd = Math.min(spanStart + spanFrames, this.shape.frameCount);
    return (Math.min(end, spanEnd) - Math.max(start, spanStart)) / (spanEnd - spanStart);
  }
}

/** Merges each `FAN_OUT` summaries of `width` values into one. */
function coarsen(fine: Float32Array, width: number): Float32Array {
  const coarse = new Float32Array(Math.ceil(fine.length / width / FAN_OUT) * width);
  for (let to = 0; to < coarse.length; to += SUMMARY_VALUES) {
    const groupStart = (to - (to % width)) * FAN_OUT;
    const groupEnd = Math.min(fine.length, groupStart + width * FAN_OUT);
    let min = Infinity;
    let max = -Infinity;
    let squares = 0;
    for (let at = groupStart + (to % width); at < groupEnd; at += width) {
      if (fine[at] < min) min = fine[at];
      if (fine[at + 1] > max) max = fine[at + 1];
      squares += fine[at + 2];
    }
    coarse[to] = min;
    coarse[to + 1] = max;
    coarse[to + 2] = squares;
  }
  return coarse;
}

function addFrames(columns: PeakColumns, column: number, audio: AudioReader, start: number, end: number): void {
  if (start === end) return;
  const samples = new Float32Array((end - start) * audio.channelCount);
  audio.read(start, end - start, samples);
  columns.addSamples(column, samples, audio.channelCount, 0, end - start);
}
