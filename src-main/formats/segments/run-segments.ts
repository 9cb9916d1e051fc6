import { THREAD_COUNT, WorkerPool } from '../../workers/worker-pool';
import type { FlacStretch } from '../flac/decode-stretch';
import type { FlacSegment } from '../flac/encode-segment';
import type { Mp3Segment } from '../mp3/encode-segment';
import type { OpusSegment } from '../ogg/opus-encode-segment';
import { SegmentMemory, type NextMemory } from './segment-memory';

/** The segments that are being worked on or wait for a thread, so that one which finishes has the next at once. */
const MOST_UNDERWAY = THREAD_COUNT + 1;

/** Each encodes or decodes one segment of a file by itself, on any thread. A codec is loaded only when it is needed. */
export const segmentOperations = {
  flacSegment: async (segment: FlacSegment) => (await import('../flac/encode-segment')).encodeFlacSegment(segment),
  flacStretch: async (stretch: FlacStretch) => (await import('../flac/decode-stretch')).decodeFlacStretch(stretch),
  mp3Segment: async (segment: Mp3Segment) => (await import('../mp3/encode-segment')).encodeMp3Segment(segment),
  opusSegment: async (segment: OpusSegment) => (await import('../ogg/opus-encode-segment')).encodeOpusSegment(segment),
};

type Operations = typeof segmentOperations;
type Segment<Name extends keyof Operations> = Parameters<Operations[Name]>[0];
type Result<Name extends keyof Operations> = Awaited<ReturnType<Operations[Name]>>;

/**
 * Runs an operation on segments, and gives each with its result, in order. With a `workerPath`, every core works while
 * the calling thread reads and writes. The results are the same either way.
 *
 * `segmentsIn` takes each segment's memory from its argument. That stays valid until the caller has dealt with the
 * segment after it, or with the last.
 */
export async function* runSegments<Name extends keyof Operations>(
  name: Name,
  segmentsIn: (nextMemory: NextMemory) => Iterable<Segment<Name>>,
  workerPath: string | undefined,
): AsyncGenerator<[Segment<Name>, Result<Name>]> {
  const memory = new SegmentMemory(MOST_UNDERWAY + 1);
  try {
    const segments = segmentsIn(memory.next);
    if (workerPath && THREAD_COUNT > 1) return yield* runOnThreads(name, segments, workerPath);
    const work = segmentOperations[name] as (segment: Segment<Name>) => Promise<Result<Name>>;
    for (const segment of segments) yield [segment, await work(segment)];
  } finally {
    memory.release();
  }
}

async function* runOnThreads<Name extends keyof Operations>(
  name: Name,
  segments: Iterable<Segment<Name>>,
  workerPath: string,
): AsyncGenerator<[Segment<Name>, Result<Name>]> {
  const pool = new WorkerPool<Operations>(workerPath, { maxThreads: THREAD_COUNT, minThreads: THREAD_COUNT });
  const underway: Promise<[Segment<Name>, Result<Name>]>[] = [];
  try {
    for (const segment of segments) {
      const result = pool.run(name, segment).then((output): [Segment<Name>, Result<Name>] => [segment, output]);
      // A failure is thrown when its segment's turn comes.
      result.catch(() => undefined);
      if (underway.push(result) === MOST_UNDERWAY) yield await underway.splice(0, 1)[0];
    }
    for (const result of underway) yield await result;
  } finally {
    await pool.dispose();
  }
}
