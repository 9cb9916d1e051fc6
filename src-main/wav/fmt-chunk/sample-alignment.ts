import { type ByteRange, type ByteSource, readRange } from '../bytes';

/** "High" and "low" say where samples sit in a wider container. "Packed" says that there is no such container. */
export type Alignment = 'high' | 'low' | 'packed';

/** A format whose block align is more than its bits need. */
export interface Packing {
  readonly channelCount: number;
  readonly containerBytes: number;
  readonly usedBytes: number;
  readonly bigEndian: boolean;
  /** The byte rate agrees with the bits, and not with the block align. */
  readonly rateSaysPacked: boolean;
}

const PROBES = 16;
const PROBE_BYTES = 4096;

/** Stretches from all over the audio. Each starts on a frame, whether or not the container is real. */
function readProbes(source: ByteSource, data: ByteRange, packing: Packing): Buffer[] {
  const unitBytes = packing.channelCount * packing.containerBytes * packing.usedBytes;
  const probeBytes = Math.ceil(PROBE_BYTES / unitBytes) * unitBytes;
  const stride = Math.ceil(data.byteCount / PROBES / probeBytes) * probeBytes;
  const probes: Buffer[] = [];
  for (let start = 0; start < data.byteCount; start += stride) {
    probes.push(
      readRange(source, { offset: data.offset + start, byteCount: Math.min(probeBytes, data.byteCount - start) }),
    );
  }
  return probes;
}

/** The mean jump in the top byte from frame to frame. It is small for sound, and large for bytes read out of step. */
function roughness(probes: readonly Buffer[], sampleBytes: number, { channelCount, bigEndian }: Packing): number {
  const frameBytes = sampleBytes * channelCount;
  let [sum, count] = [0, 0];
  for (const probe of probes) {
    for (let top = bigEndian ? 0 : sampleBytes - 1; top + frameBytes < probe.length; top += sampleBytes, count++) {
      sum += Math.abs(((probe[top + frameBytes] - probe[top]) << 24) >> 24);
    }
  }
  return sum / count;
}

/** Whether every byte from place `from` to place `to` of each container, counted from the lowest, passes the test. */
function everyByte(
  probes: readonly Buffer[],
  packing: Packing,
  [from, to]: number[],
  test: (byte: number) => boolean,
): boolean {
  const { containerBytes, bigEndian } = packing;
  return probes.every((probe) =>
    probe.every((byte, index) => {
      const place = bigEndian ? containerBytes - 1 - (index % containerBytes) : index % containerBytes;
      return place < from || place >= to || test(byte);
    }),
  );
}

/** Spare low bytes are zero, and spare high ones hold only the sign. Failing those, the smoother reading wins. */
export function probeAlignment(source: ByteSource, data: ByteRange, packing: Packing): Alignment {
  const { containerBytes, usedBytes, rateSaysPacked } = packing;
  const probes = readProbes(source, data, packing);
  const isZero = (byte: number): boolean => byte === 0;
  // 24 bits in four bytes are common. Any other width is more often a slip in the header.
  const likely = usedBytes === 3 && containerBytes === 4 && !rateSaysPacked ? 'high' : 'packed';
  if (probes.every((probe) => probe.every(isZero))) return likely;
  if (everyByte(probes, packing, [0, containerBytes - usedBytes], isZero)) return 'high';
  const holdsOnlySign = everyByte(probes, packing, [usedBytes, containerBytes], (byte) => byte === 0 || byte === 0xff);
  if (holdsOnlySign && usedBytes > 1 && !rateSaysPacked) return 'low';
  const [packed, wide] = [usedBytes, containerBytes].map((sampleBytes) => roughness(probes, sampleBytes, packing));
  if (packed < wide / 2) return 'packed';
  return wide < packed / 2 ? 'high' : likely;
}
