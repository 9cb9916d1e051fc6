import { THREAD_COUNT } from '../../workers/worker-pool';

/** The segments that are being worked on or wait for a thread, so that one which finishes has the next at once. */
export const MOST_UNDERWAY = THREAD_COUNT + 1;

/**
 * Gives a function that lends shared memory for each segment in turn. It is lent again once the segment after that one
 * has been finished and written. Memory that is copied to a thread instead would wait there for the garbage collector.
 */
export function segmentMemory(byteCount: number): () => SharedArrayBuffer {
  const ring: SharedArrayBuffer[] = [];
  let count = 0;
  return () => (ring[count++ % (MOST_UNDERWAY + 1)] ??= new SharedArrayBuffer(byteCount));
}
