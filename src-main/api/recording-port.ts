import * as v from 'valibot';
import { frame, whole } from './call';
import type { RecordingSettings } from './recording-settings';

/** Far above the 40 ms that a block holds. */
const MAX_BLOCK_SAMPLES = 1 << 18;

const opening = v.strictObject({
  type: v.literal('open'),
  sampleRate: whole(3000, 768_000),
  channelCount: whole(1, 2),
  /** What the track claims. The samples may show that it delivers more. */
  sixteenBit: v.boolean(),
});

/** What the capture worker sends down its port to the main process. `open` comes first, and once. */
export const captureMessage = v.variant('type', [
  opening,
  /** Interleaved. Frames count from the opening, so a block that starts late shows what was dropped before it. */
  v.strictObject({
    type: v.literal('block'),
    startFrame: frame,
    samples: v.pipe(
      v.instance(Float32Array),
      v.check(({ length }) => length > 0 && length <= MAX_BLOCK_SAMPLES),
    ),
  }),
  /** The system lost audio at a frame that has already been sent. */
  v.strictObject({ type: v.literal('gap'), frame, missingFrames: frame }),
  v.strictObject({ type: v.literal('flushed') }),
]);

export type CaptureMessage = v.InferOutput<typeof captureMessage>;
export type InputFormat = Omit<v.InferOutput<typeof opening>, 'type'>;

/** `received` frees room in the sender's queue. `flush` asks for the part of a block that it still holds. */
export type CaptureReply = { readonly type: 'received'; readonly endFrame: number } | { readonly type: 'flush' };

/** For each channel that is kept, the channels of the device that are averaged into it. */
export function channelSources(choice: RecordingSettings['inputChannels'], deviceChannelCount: number): number[][] {
  if (deviceChannelCount === 1) return [[0]];
  return { stereo: [[0], [1]], mono: [[0, 1]], left: [[0]], right: [[1]] }[choice];
}
