import { Application, createEncoder } from 'libopus-wasm';
import { OPUS_SAMPLE_RATE } from '../export-needs';
import type { AudioSegment } from '../segments/overlapping-segments';
import { OVERLAP_PACKETS, PACKET_FRAMES } from './opus-packets';

export interface OpusSegment extends AudioSegment {
  readonly channelCount: number;
  readonly kbps: number;
}

/**
 * Gives the packets that follow those of the segment before: the ones in the overlap only settle the encoder. By their
 * end it has all but the same state as the encoder before, which is what a decoder will have. The audio comes out
 * `skipFrames` late.
 */
export async function encodeOpusSegment({ samples, startFrame, isLast, channelCount, kbps }: OpusSegment): Promise<{
  packets: Uint8Array[];
  skipFrames: number;
}> {
  const opus = await createEncoder({
    application: Application.Audio,
    channels: channelCount === 1 ? 1 : 2,
    sampleRate: OPUS_SAMPLE_RATE,
    frameSize: PACKET_FRAMES,
    bitrate: Math.round(kbps * 1000),
    vbr: true,
    vbrConstraint: false,
  });
  try {
    const skipFrames = opus.getLookahead();
    const first = startFrame > 0 ? OVERLAP_PACKETS : 0;
    const count = Math.ceil((samples.length / channelCount + (isLast ? skipFrames : 0)) / PACKET_FRAMES);
    const input = new Float32Array(PACKET_FRAMES * channelCount);
    const packets: Uint8Array[] = [];
    for (let index = 0; index < count; index++) {
      input.fill(0).set(samples.subarray(index * input.length, (index + 1) * input.length));
      packets.push(opus.encodeFloat(input));
    }
    return { packets: packets.slice(first), skipFrames };
  } finally {
    opus.free();
  }
}
