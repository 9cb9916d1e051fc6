import { createEncoder } from 'wasm-media-encoders';
import wasmUrl from 'wasm-media-encoders/wasm/mp3?url&inline';
import type { MP3_SAMPLE_RATES } from '../export-needs';
import { compileInlined } from '../inlined-wasm';
import type { AudioSegment } from '../segments/overlapping-segments';
import type { Mp3Kbps } from './bitrates';

const BLOCK_FRAMES = 1 << 14;

export interface Mp3Segment extends AudioSegment {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly kbps: Mp3Kbps;
}

let loaded: ReturnType<typeof createEncoder<'audio/mpeg'>> | undefined;

/** LAME turns the level down by these factors, which would miss a loudness target by up to 0.45 dB. */
function lameScale(kbps: number): number {
  return kbps <= 160 ? 0.95 : kbps <= 192 ? 0.97 : kbps <= 224 ? 0.98 : 1;
}

const planes = [new Float32Array(BLOCK_FRAMES), new Float32Array(BLOCK_FRAMES)];

/** The result lasts until the next call. */
function separateChannels(samples: Float32Array, channelCount: number, gain: number): Float32Array[] {
  return planes.slice(0, channelCount).map((plane, first) => {
    const channel = plane.subarray(0, samples.length / channelCount);
    for (let frame = 0, at = first; frame < channel.length; frame++, at += channelCount) {
      channel[frame] = samples[at] * gain;
    }
    return channel;
  });
}

/** Encodes a segment as an MP3 stream of its own, at a constant bit rate. */
export async function encodeMp3Segment({ samples, sampleRate, channelCount, kbps }: Mp3Segment): Promise<Uint8Array> {
  const lame = await (loaded ??= compileInlined(wasmUrl).then((module) => createEncoder('audio/mpeg', module)));
  const outputSampleRate = sampleRate as (typeof MP3_SAMPLE_RATES)[number];
  lame.configure({ channels: channelCount === 1 ? 1 : 2, sampleRate, outputSampleRate, bitrate: kbps });
  const parts: Uint8Array[] = [];
  for (let start = 0; start < samples.length; start += BLOCK_FRAMES * channelCount) {
    const block = samples.subarray(start, start + BLOCK_FRAMES * channelCount);
    parts.push(lame.encode(separateChannels(block, channelCount, 1 / lameScale(kbps))).slice());
  }
  return Buffer.concat([...parts, lame.finalize()]);
}
