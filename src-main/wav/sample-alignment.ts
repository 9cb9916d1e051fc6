import { type ByteRange, type ByteSource, readRange } from './bytes';

/** Where samples sit in a container that is wider than they are. "Neither" means that the container is not real. */
export type Alignment = 'high' | 'low' | 'neither' | 'silent';

export interface Packing {
  readonly containerBytes: number;
  readonly usedBytes: number;
  readonly bigEndian: boolean;
}

const PROBES = 16;
const SAMPLES_PER_PROBE = 1024;

/** Looks at the spare bytes of samples from all over the audio: low ones are zero, and high ones hold only the sign. */
export function probeAlignment(source: ByteSource, data: ByteRange, packing: Packing): Alignment {
  const { containerBytes, usedBytes, bigEndian } = packing;
  const sampleCount = Math.floor(data.byteCount / containerBytes);
  const stride = Math.max(SAMPLES_PER_PROBE, Math.ceil(sampleCount / PROBES));
  let [silent, lowIsSpare, highIsSpare] = [true, true, true];
  for (let first = 0; first < sampleCount; first += stride) {
    const byteCount = Math.min(SAMPLES_PER_PROBE, sampleCount - first) * containerBytes;
    readRange(source, { offset: data.offset + first * containerBytes, byteCount }).forEach((byte, index) => {
      if (byte === 0) return;
      const place = bigEndian ? containerBytes - 1 - (index % containerBytes) : index % containerBytes;
      silent = false;
      if (place < containerBytes - usedBytes) lowIsSpare = false;
      if (place >= usedBytes && byte !== 0xff) highIsSpare = false;
    });
  }
  if (silent) return 'silent';
  if (lowIsSpare) return 'high';
  return highIsSpare ? 'low' : 'neither';
}
