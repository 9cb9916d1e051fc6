import { fstatSync } from 'node:fs';
import type { AudioReader, AudioShape, Samples } from '../core/audio';
import { RiffleError } from '../core/error';
import { frameCountOf, SILENCE, type Pieces } from '../document/pieces';
import { openSeekable, type SeekInfo } from '../formats/seekable';
import { fileSource } from '../wav/bytes';
import type { WavLayout } from '../wav/layout';
import { WavReader } from '../wav/reader';
import { withGain } from './apply-gain';
import { forEachRun, runsOf, type Runs } from './runs';

/**
 * The channels that an effect left alone, and the audio that the effect was given. A save copies those channels' bytes
 * from that audio, because decoding and encoding again would change NaN, mu-law's negative zero and 64-bit integers.
 */
export interface UntouchedChannels {
  readonly channels: readonly number[];
  readonly runs: Runs;
}

/** An open WAV file. Threads share descriptors, so this can be posted to a worker. */
export interface SourceHandle {
  readonly fd: number;
  readonly layout: WavLayout;
  readonly modifiedNs: string;
  readonly untouched?: UntouchedChannels;
  /** Set if the file is not a WAV, but a compressed file that is read directly. */
  readonly seekInfo?: SeekInfo;
}

export type SourceTable = ReadonlyMap<number, SourceHandle>;

/** Some audio of a document, as plain data that a worker can read. */
export interface Snapshot extends AudioShape {
  readonly runs: Runs;
  readonly sources: SourceTable;
}

export function snapshotOf(pieces: Pieces, shape: Omit<AudioShape, 'frameCount'>, sources: SourceTable): Snapshot {
  const { sampleRate, channelCount } = shape;
  return { sampleRate, channelCount, frameCount: frameCountOf(pieces), runs: runsOf(pieces), sources };
}

export function sourceChanged(name: string): RiffleError {
  return new RiffleError('source-changed', `Another program has overwritten the audio of "${name}". Reload the file.`);
}

/** Throws if another program has written to a source. Call it after reading, so that changed audio is never used. */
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

  constructor(
    readonly snapshot: Snapshot,
    private readonly seekables: ReadonlyMap<number, AudioReader> = new Map(),
  ) {
    this.sampleRate = snapshot.sampleRate;
    this.channelCount = snapshot.channelCount;
    this.frameCount = snapshot.frameCount;
  }

  read(startFrame: number, frameCount: number, target: Samples): void {
    forEachRun(this.snapshot.runs, startFrame, frameCount, (run) => {
      const part = target.subarray(run.offset * this.channelCount, (run.offset + run.frameCount) * this.channelCount);
      if (run.sourceId === SILENCE) return void part.fill(0);
      const audio = run.gain ? withGain(this.readerOf(run.sourceId), run.gain) : this.audioOf(run.sourceId);
      audio.read(run.sourceStart, run.frameCount, part);
    });
  }

  /** Reads one source as it is, without any gain. */
  audioOf(sourceId: number): AudioReader {
    return this.seekables.get(sourceId) ?? this.readerOf(sourceId);
  }

  /** As `audioOf`, for work that needs the bytes of a WAV. */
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

/** Runs `work` and then verifies the sources. If one changed, that error replaces any that `work` threw. */
export async function readSnapshot<Result>(
  snapshot: Snapshot,
  work: (audio: SnapshotReader) => Result | Promise<Result>,
): Promise<Result> {
  try {
    const seekables = new Map<number, AudioReader>();
    for (const [id, { fd, seekInfo }] of snapshot.sources) {
      if (seekInfo) seekables.set(id, await openSeekable(fd, seekInfo));
    }
    return await work(new SnapshotReader(snapshot, seekables));
  } finally {
    verifySources(snapshot.sources.values());
  }
}
