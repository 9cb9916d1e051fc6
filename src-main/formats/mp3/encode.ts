import type { Encoder } from '../encoder';
import { runSegments, segmentOperations } from '../segments/run-segments';
import { overlappingSegments, segmentCountOf } from '../segments/overlapping-segments';
import type { NextMemory } from '../segments/segment-memory';
import { id3Bytes } from '../tags/id3-write';
import { allowedBitrate } from './bitrates';
import type { Mp3Segment } from './encode-segment';
import { blankInfoPacket, lameCrc, writeInfoTag } from './info-tag';
import { packetsOf, splice, type Packet } from './splice';

const LAME_DELAY_FRAMES = 576;
/** LAME shares out its bits by the last 19 packets, so segments are joined later than that where they can be. */
const OVERLAP_PACKETS = 36;
/** At 44.1 kHz and its halves, some packets have a byte more than others, in a pattern that repeats after this many. */
const PADDING_CYCLE_PACKETS = 49;

const packetFramesAt = (sampleRate: number): number => (sampleRate >= 32_000 ? 1152 : 576);

/** Two segments that overlap, as one. */
function merged(earlier: Mp3Segment, later: Mp3Segment): Mp3Segment {
  const offset = (later.startFrame - earlier.startFrame) * later.channelCount;
  const samples = new Float32Array(offset + later.samples.length);
  samples.set(earlier.samples);
  samples.set(later.samples, offset);
  return { ...later, startFrame: earlier.startFrame, samples };
}

/** Gives the packets of one stream, some at a time, from segments that were encoded apart. */
export async function* joinSegments(encoded: AsyncIterable<[Mp3Segment, Uint8Array]>): AsyncGenerator<Packet[]> {
  /** The packets before `first` belong to the segment before. */
  let current: { segment: Mp3Segment; packets: Packet[]; first: number } | undefined;
  for await (const [segment, bytes] of encoded) {
    const packets = packetsOf(bytes);
    if (!current) {
      current = { segment, packets, first: 0 };
      continue;
    }
    const offset = (segment.startFrame - current.segment.startFrame) / packetFramesAt(segment.sampleRate);
    const first = splice(current.packets, packets, { offset, overlap: OVERLAP_PACKETS });
    if (first === null) {
      // Two segments with no place to join are encoded again as one, which starts with the same packets as before.
      current.segment = merged(current.segment, segment);
      current.packets = packetsOf(await segmentOperations.mp3Segment(current.segment));
    } else {
      yield current.packets.slice(current.first, offset + first);
      current = { segment, packets, first };
    }
  }
  if (current) yield current.packets.slice(current.first);
}

/** Constant bit rate, led by an Info tag from which a decoder gets the exact length back. */
export const encodeMp3: Encoder = async (source, settings, output) => {
  const { sampleRate, channelCount, frameCount } = source;
  const kbps = allowedBitrate(settings.bitrateKbps, sampleRate);
  if (kbps !== settings.bitrateKbps) {
    output.note(`The bit rate is ${kbps} kbit/s, the nearest that MP3 has at ${sampleRate} Hz.`);
  }
  output.write(id3Bytes(settings, source, output.note));

  const packetFrames = packetFramesAt(sampleRate);
  const unitFrames = packetFrames * (sampleRate % 11_025 === 0 ? PADDING_CYCLE_PACKETS : 1);
  const layout = { unitFrames, overlapFrames: OVERLAP_PACKETS * packetFrames };
  const segments = (nextMemory: NextMemory): Iterable<Mp3Segment> =>
    overlappingSegments(source, layout, { sampleRate, channelCount, kbps }, nextMemory);
  const workerPath = segmentCountOf(source) > 1 ? settings.workerPath : undefined;
  const infoPosition = output.position;
  let info: ReturnType<typeof blankInfoPacket> | undefined;
  let [packetCount, byteCount, audioCrc] = [0, 0, 0];
  for await (const packets of joinSegments(runSegments('mp3Segment', segments, workerPath))) {
    const bytes = Buffer.concat(packets.map((packet) => packet.bytes));
    if (!info) output.write((info = blankInfoPacket(bytes)).packet);
    output.write(bytes);
    packetCount += packets.length;
    byteCount += bytes.length;
    audioCrc = lameCrc(bytes, audioCrc);
    output.reach(packetCount * packetFrames);
  }
  if (!info) throw new Error('LAME gave no audio');
  const paddingFrames = packetCount * packetFrames - LAME_DELAY_FRAMES - frameCount;
  const tag = { packetCount, lame: { delayFrames: LAME_DELAY_FRAMES, paddingFrames, audioCrc } };
  writeInfoTag(info.packet, info.header.tagOffset, tag, byteCount);
  output.position = infoPosition;
  output.write(info.packet);
};
