import { formatTime } from '../api/time/time';
import type { Samples } from '../core/audio';
import type { Encoding } from '../wav/format';
import type { WavMetadata } from '../wav/metadata/model';

export interface DecodedFormat {
  readonly sampleRate: number;
  readonly channelCount: number;
  /** The WAV speaker mask. It is 0 if the channels belong to no speakers. */
  readonly channelMask: number;
  /** The depth of lossless integer audio. Null for a lossy codec, which decodes to float. */
  readonly integerBits: number | null;
  /** The WAV encoding that holds the samples, where `integerBits` cannot say: 64-bit float, or G.711. */
  readonly encoding?: Encoding;
  /** Such as "24-bit FLAC". */
  readonly encodingLabel: string;
  /** Tags, cover art, markers and loops. */
  readonly metadata: Partial<WavMetadata>;
  /** WAV chunks that the file carries for a later return to WAV, such as `smpl` or `bext`. */
  readonly chunks?: readonly { readonly id: string; readonly body: Buffer }[];
}

/** Where a decoder puts its results. */
export interface DecodedSink {
  /** Comes once, before any audio. */
  start(format: DecodedFormat): void;
  /** Interleaved, in WAV's order of speakers. Audio of over 24 bits needs a `Float64Array`. */
  write(samples: Samples): void;
  /** Takes packed little-endian integers, if `integerBits` is 16 or 24, and returns how many frames they were. */
  writePcm(packed: Uint8Array): number;
  /** Puts a marker with this label where the file is damaged: at `frame`, or else after the audio written so far. */
  markFault(label: string, frame?: number): void;
  warn(text: string): void;
}

/** The speakers that FLAC, Vorbis and Opus all assume for a channel count, as a WAV mask. */
export function usualSpeakerMask(channelCount: number): number {
  return [0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f][channelCount - 3] ?? 0;
}

/** Interleaves the frames from `start` to `end`, with the channels in the order given. */
export function interleave(channels: readonly Float32Array[], start: number, end: number): Float32Array {
  const samples = new Float32Array(Math.max(0, end - start) * channels.length);
  channels.forEach((channel, first) => {
    for (let frame = start, at = first; frame < end; frame++, at += channels.length) samples[at] = channel[frame];
  });
  return samples;
}

export function clockTime(frames: number, sampleRate: number): string {
  return formatTime(Math.max(0, frames), sampleRate, 'clock');
}
