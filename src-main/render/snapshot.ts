import { fstatSync } from 'node:fs';
import type { AudioReader, AudioShape, Samples } from '../core/audio';
import { RiffleError } from '../core/error';
import { fileSource } from '../wav/bytes';
import type { WavLayout } from '../wav/layout';
import { WavReader } from '../wav/reader';
import { frameCountOf, listPieces, SILENCE, type Pieces } from '../document/pieces';

/** Pieces laid flat, which is far quicker to post: for each, its end, its source, and its start in that source. */
export type Runs = Float64Array;

/** The channels that an effect left alone, and the audio that it was given. A save takes their bytes from there. */
export interface KeptChannels {
  readonly channels: readonly number[];
  readonly runs: Runs;
}

/** An open WAV file. Threads share descriptors, so this can be posted to a worker. */
export interface SourceHandle {
  readonly fd: number;
  readonly layout: WavLayout;
  readonly modifiedNs: string;
  readonly kept?: KeptChannels;
}

export type SourceTable = ReadonlyMap<number, SourceHandle>;

/** Some audio of a document, as plain data. */
export interface Snapshot extends AudioShape {
  readonly runs: Runs;
  readonly sources: SourceTable;
}

export function runsOf(pieces: Pieces): Runs {
  const list = listPieces(pieces);
  const runs = new Float64Array(3 * list.length);
  let end = 0;
  for (const [index, { sourceId, sourceStart, frameCount }] of list.entries()) {
    runs[3 * index] = end += frameCount;
    runs[3 * index + 1] = sourceId;
    runs[3 * index + 2] = sourceStart;
  }
  return runs;
}

export function sourceIdsIn(runs: Runs): Set<number> {
  const ids = new Set(runs.filter((_, index) => index % 3 === 1));
  ids.delete(SILENCE);
  return ids;
}

/** `offset` counts from `startFrame`. */
export function forEachRun(
  runs: Runs,
  startFrame: number,
  frameCount: number,
  visit: (sourceId: number, sourceStart: number, count: number, offset: number) => void,
): void {
  let [index, high] = [0, runs.length / 3];
  while (index < high) {
    const middle = (index + high) >>> 1;
    if (runs[3 * middle] <= startFrame) index = middle + 1;
    else high = middle;
  }
  for (let offset = 0; offset < frameCount; index++) {
    if (3 * index >= runs.length) throw new RangeError(`Frame ${startFrame + offset} lies past the end of the audio`);
    const position = startFrame + offset;
    const count = Math.min(runs[3 * index] - position, frameCount - offset);
    visit(runs[3 * index + 1], runs[3 * index + 2] + position - (index > 0 ? runs[3 * index - 3] : 0), count, offset);
    offset += count;
  }
}

export function snapshotOf(pieces: Pieces, shape: Omit<AudioShape, 'frameCount'>, sources: SourceTable): Snapshot {
  const { sampleRate, channelCount } = shape;
  return { sampleRate, channelCount, frameCount: frameCountOf(pieces), runs: runsOf(pieces), sources };
}

export function sourceChanged(name: string): RiffleError {
  return new RiffleError('source-changed', `Another program has overwritten the audio of "${name}". Reload the file.`);
}

/** Runs after reading, so that audio which changed part-way is never handed on. */
export function verifySources(sources: Iterable<SourceHandle>): void {
  for (const { fd, layout, modifiedNs } of sources) {
    const { size, mtimeNs } = fstatSync(fd, { bigint: true });
    if (Number(size) !== layout.byteCount || String(mtimeNs) !== modifiedNs) throw sourceChanged(layout.name);
  }
}

export class SnapshotReader implements AudioReader {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  private readonly readers = new Map<number, WavReader>();

  constructor(readonly snapshot: Snapshot) {
    this.sampleRate = snapshot.sampleRate;
    this.channelCount = snapshot.channelCount;
    this.frameCount = snapshot.frameCount;
  }

  read(startFrame: number, frameCount: number, target: Samples): void {
    forEachRun(this.snapshot.runs, startFrame, frameCount, (sourceId, sourceStart, count, offset) => {
      const part = target.subarray(offset * this.channelCount, (offset + count) * this.channelCount);
      if (sourceId === SILENCE) part.fill(0);
      else this.readerOf(sourceId).read(sourceStart, count, part);
    });
  }

  readerOf(sourceId: number): WavReader {
    let reader = this.readers.get(sourceId);
    if (!reader) {
      const source = this.snapshot.sources.get(sourceId);
      if (!source) throw new RangeError(`The snapshot lacks source ${sourceId}`);
      this.readers.set(sourceId, (reader = new WavReader(fileSource(source.fd), source.layout)));
    }
    return reader;
  }
}

/** A changed source also explains whatever else went wrong in reading it, so that is the error to give. */
export async function readSnapshot<Result>(
  snapshot: Snapshot,
  work: (audio: SnapshotReader) => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work(new SnapshotReader(snapshot));
  } finally {
    verifySources(snapshot.sources.values());
  }
}
