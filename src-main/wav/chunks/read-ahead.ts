import type { ByteSource } from '../bytes';

/** Buffering starts after this many reads. An ordinary file needs fewer, so only its headers are read. */
const DIRECT_READS = 100;
const SHORT_WINDOW_BYTES = 2 ** 12;
const LONG_WINDOW_BYTES = 2 ** 18;
/** When headers are closer than this, one read that includes the audio between them is faster than a read for each. */
const NEAR_BYTES = 2 ** 13;

/** Buffers small reads once there have been many, as in a file with a chunk header for each block of audio. */
export function withReadAhead(source: ByteSource): ByteSource {
  let window: Buffer | undefined;
  let [readCount, start, end] = [0, 0, 0];
  return {
    byteCount: source.byteCount,
    read(offset, target) {
      const { length } = target;
      if (++readCount <= DIRECT_READS || length > SHORT_WINDOW_BYTES) return source.read(offset, target);
      window ??= Buffer.alloc(Math.min(LONG_WINDOW_BYTES, source.byteCount));
      if (offset < start || offset + length > end) {
        if (offset + length > source.byteCount) return source.read(offset, target);
        const isNear = offset >= start && offset < end + NEAR_BYTES;
        // The chunk walk peeks at the next header and then returns to the last block, so start a little way back.
        const first = isNear ? Math.max(0, offset - 2 * NEAR_BYTES) : offset;
        const byteCount = Math.min(isNear ? LONG_WINDOW_BYTES : SHORT_WINDOW_BYTES, source.byteCount - first);
        end = start;
        source.read(first, window.subarray(0, byteCount));
        [start, end] = [first, first + byteCount];
      }
      const from = offset - start;
      if (length > 64) window.copy(target, 0, from, from + length);
      else for (let index = 0; index < length; index++) target[index] = window[from + index];
    },
  };
}
