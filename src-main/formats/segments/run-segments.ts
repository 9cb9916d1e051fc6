import { THREAD_COUNT, WorkerPool } from '../../workers/worker-pool';
import type { FlacStretch } from '../flac/decode-stretch';
import type { FlacSegment } from '../flac/encode-segment';
import type { Mp3Segment } from '../mp3/encode-segment';
import type { OpusSegment } from '../ogg/opus-encode-segment';
import { MOST_UNDERWAY } from './segment-memory';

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
 * Runs an operation on segments, and gives each with its result, in order. With a `workerPath`, every core works
 * while the calling thread reads and writes. The results are the same either way.
 */
export async function* runSegments<Name extends keyof Operations>(
  name: Name,
  segments: Iterable<Segment<Name>>,
  workerPath: string | undefined,
): AsyncGenerator<[Segment<Name>, Result<Name>]> {
  if (!workerPath || THREAD_COUNT === 1) {
    const work = segmentOperations[name] as (segment: Segment<Name>) => Promise<Result<Name>>;
    for (const segment of segments) yield [segment, await work(segment)];
    return;
  }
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
