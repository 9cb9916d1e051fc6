import type { CompressedInput } from '../compressed-input';
import { runSegments } from '../segments/run-segments';
import type { NextMemory } from '../segments/segment-memory';
import type { FlacStretch } from './decode-stretch';
import { findPacket, readPacket, type Packet } from './packet';
import type { StreamInfo } from './stream-info';

const STRETCH_BYTES = 1 << 20;
/** More than the usual encoders put in a packet. */
const OVERLAP_BYTES = 1 << 17;
/** Room for the samples of a stretch that is compressed to a sixth. */
const TARGET_BYTES = 6 * STRETCH_BYTES;
/** A smaller stream is decoded in the time that it would take to start threads. */
const LEAST_SHARED_BYTES = 1 << 24;

interface Walk {
  readonly start: number;
  readonly end: number;
  readonly info: StreamInfo | null;
  /** The script of a worker thread, with which a long stream is decoded on every core. */
  readonly workerPath?: string;
}

function* stretchesOf(
  input: CompressedInput,
  { start, end, info }: Walk,
  nextMemory: NextMemory,
): Generator<FlacStretch> {
  for (let offset = start; offset < end; offset += STRETCH_BYTES) {
    const memory = nextMemory(TARGET_BYTES + STRETCH_BYTES + OVERLAP_BYTES);
    const bytes = new Uint8Array(memory, TARGET_BYTES, Math.min(STRETCH_BYTES + OVERLAP_BYTES, end - offset));
    input.source.read(offset, bytes);
    yield { bytes, offset, end: offset + STRETCH_BYTES, info, target: new Uint8Array(memory, 0, TARGET_BYTES) };
  }
}

/**
 * Visits every sound packet of a stream, in order. Other threads only decode ahead: a packet of theirs is used if it
 * starts where the last one ended, and all else is read here. So damage is met in the same way with and without them.
 */
export async function walkPackets(input: CompressedInput, walk: Walk, visit: (packet: Packet) => void): Promise<void> {
  const { end, info, workerPath } = walk;
  let position = walk.start;

  function readNext(): Packet | null {
    const packet = readPacket(input, position, end, info) ?? findPacket(input, position + 1, end, info);
    // The samples are copied out of the kernel's memory, which a visit may use.
    return packet && { ...packet, packed: packet.packed.slice() };
  }

  function walkTo(limit: number, decoded: readonly Packet[]): void {
    const byOffset = new Map(decoded.map((packet) => [packet.offset, packet]));
    while (position < Math.min(limit, end)) {
      const packet = byOffset.get(position) ?? readNext();
      position = packet ? packet.offset + packet.byteCount : end;
      if (packet) visit(packet);
    }
  }

  if (!workerPath || end - position < LEAST_SHARED_BYTES) return walkTo(end, []);
  const stretches = (nextMemory: NextMemory): Iterable<FlacStretch> => stretchesOf(input, walk, nextMemory);
  for await (const [stretch, decoded] of runSegments('flacStretch', stretches, workerPath)) {
    walkTo(stretch.end, decoded);
    input.advanceTo(position / input.size);
  }
}
