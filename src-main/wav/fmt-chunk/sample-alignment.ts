import { type ByteRange, type ByteSource, readRange } from '../bytes';

/**
 * Where samples are stored in a container that is wider than they need: in its `high` or its `low` bytes. `packed`
 * means that there is no wider container, and the header's block align is wrong.
 */
export type Alignment = 'high' | 'low' | 'packed';

/** Describes a format whose block align is larger than its bits per sample need. */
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

/** Reads evenly spaced parts of the audio. Each starts on a frame, whether the samples are packed or not. */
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

/**
 * The mean change in a sample's top byte from frame to frame. It is small for sound, and large for misaligned bytes.
 */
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

/** Whether bytes `from` up to `to` of every container pass the test. Byte 0 is the least significant. */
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

/**
 * Detects the alignment from the samples. Unused low bytes are zero, and unused high bytes only extend the sign. If
 * neither is found, the reading that gives the smoother signal is chosen.
 */
export function probeAlignment(source: ByteSource, data: ByteRange, packing: Packing): Alignment {
  const { containerBytes, usedBytes, rateSaysPacked } = packing;
  const probes = readProbes(source, data, packing);
  const isZero = (byte: number): boolean => byte === 0;
  // 24 bits in four bytes is a common layout. Any other mismatch is more often a mistake in the header.
  const likely = usedBytes === 3 && containerBytes === 4 && !rateSaysPacked ? 'high' : 'packed';
  if (probes.every((probe) => probe.every(isZero))) return likely;
  if (everyByte(probes, packing, [0, containerBytes - usedBytes], isZero)) return 'high';
  const isSignExtended = everyByte(probes, packing, [usedBytes, containerBytes], (byte) => byte === 0 || byte === 0xff);
  if (isSignExtended && usedBytes > 1 && !rateSaysPacked) return 'low';
  const [packed, wide] = [usedBytes, containerBytes].map((sampleBytes) => roughness(probes, sampleBytes, packing));
  if (packed < wide / 2) return 'packed';
  return wide < packed / 2 ? 'high' : likely;
}
