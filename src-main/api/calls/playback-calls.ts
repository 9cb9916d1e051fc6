import * as v from 'valibot';
import { between, call, frame, text, whole } from '../call';
import type { FrameRange } from '../frame-range';
import { frequencyBand } from '../frequency-band';
import { silenceOptions } from './document-calls';

/** The channels that are heard. Null means all, and an empty list is silence. */
const heardChannels = v.nullable(v.pipe(v.array(whole(0, 65535)), v.maxLength(65536), v.readonly()));

/** How audio is played. None of this changes the document. */
export const playbackOptions = v.strictObject({
  channels: heardChannels,
  /** Only these frequencies are heard. */
  band: v.nullable(frequencyBand),
  speed: between(0.1, 3),
  /** The pitch follows the speed. */
  isTape: v.boolean(),
});

export type PlaybackOptions = v.InferOutput<typeof playbackOptions>;

export const AS_IT_IS: PlaybackOptions = { channels: null, band: null, speed: 1, isTape: false };

/** The silences in the range that was searched. The first never starts where that range does. */
export interface SilenceSearch extends FrameRange {
  readonly silences: readonly FrameRange[];
}

export const playbackCalls = {
  /**
   * Interleaved stereo for listening, cut short at the end. Stereo is untouched, and mono goes to both sides. Frames
   * count in the result, so at twice the speed there are half as many.
   */
  getPlayback: call({
    id: text(64),
    start: frame,
    frameCount: whole(1, 262_144),
    options: v.optional(playbackOptions),
  }).returns<Float32Array>(),
  /** Searches only as far beyond `from` as can be read in a moment. */
  findSilencesAhead: call({
    id: text(64),
    from: frame,
    channels: heardChannels,
    options: silenceOptions,
  }).returns<SilenceSearch>(),
};
