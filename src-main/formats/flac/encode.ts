import { createHash } from 'node:crypto';
import type { Encoder } from '../encoder';
import { runSegments } from '../segments/run-segments';
import type { NextMemory } from '../segments/segment-memory';
import type { FlacSegment } from './encode-segment';
import { Quantiser } from './quantiser';
import { SeekTable, streamHead, tagBlocks } from './write-metadata';

const SEGMENT_SAMPLES = 1 << 19;
/** Shorter audio is encoded in the time that it would take to start threads. */
const LEAST_SHARED_SAMPLES = 1 << 24;

/** About a twelfth of a second, over which a voice changes little. The streamable subset allows no more than 4,608. */
function packetFramesAt(sampleRate: number): number {
  return 2 ** Math.max(8, Math.min(12, Math.round(Math.log2(sampleRate / 12))));
}

export const encodeFlac: Encoder = async (source, settings, output) => {
  const { sampleRate, channelCount, frameCount } = source;
  const bits = settings.flacBits;
  const quantiser = new Quantiser(source, bits, settings.dither);
  const fillPcm = source.fillPcm ?? quantiser.fillPcm;
  const md5 = createHash('md5');
  const packetFrames = packetFramesAt(sampleRate);
  const segmentFrames = packetFrames * Math.ceil(SEGMENT_SAMPLES / packetFrames / channelCount);
  const frameBytes = (channelCount * bits) / 8;
  // The packets follow the samples. Audio that cannot be compressed takes less than two bits a sample more.
  const memoryBytes = 2.25 * segmentFrames * frameBytes;

  function* segments(nextMemory: NextMemory): Generator<FlacSegment> {
    for (let start = 0; start < frameCount; start += segmentFrames) {
      const memory = new Uint8Array(nextMemory(memoryBytes));
      const pcm = memory.subarray(0, Math.min(segmentFrames, frameCount - start) * frameBytes);
      const target = memory.subarray(pcm.length);
      fillPcm(pcm);
      md5.update(pcm);
      yield { pcm, target, firstPacket: start / packetFrames, packetFrames, sampleRate, channelCount, bits };
    }
  }

  const seekTable = new SeekTable(source);
  const packetBytes = { least: Infinity, most: 0 };
  const writeHead = (digest: Buffer | null): void => {
    const info = { sampleRate, channelCount, frameCount, bits, md5: digest };
    output.position = 0;
    output.write(Buffer.concat([streamHead(info, packetFrames, digest && packetBytes), seekTable.block()]));
  };
  writeHead(null);
  output.write(tagBlocks(settings, source, output.note));
  let doneFrames = 0;
  const workerPath = frameCount * channelCount >= LEAST_SHARED_SAMPLES ? settings.workerPath : undefined;
  for await (const [{ target }, packetSizes] of runSegments('flacSegment', segments, workerPath)) {
    const segmentBytes = packetSizes.reduce((sum, byteCount) => sum + byteCount);
    output.write(target.subarray(0, segmentBytes));
    for (const byteCount of packetSizes) {
      const count = Math.min(packetFrames, frameCount - doneFrames);
      seekTable.add(count, byteCount);
      doneFrames += count;
    }
    packetBytes.least = Math.min(packetBytes.least, ...packetSizes);
    packetBytes.most = Math.max(packetBytes.most, ...packetSizes);
    output.reach(doneFrames);
  }
  writeHead(md5.digest());
  if (!quantiser.hasRounded) return;
  const limit = bits === 24 ? ', the most that Riffle writes as FLAC' : '';
  output.note(`The audio was ${settings.dither ? 'dithered' : 'rounded'} to ${bits} bits${limit}.`);
};
