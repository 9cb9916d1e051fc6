import type { OutputLevels } from './output-meter';

export const PLAYBACK_PROCESSOR = 'riffle-playback';

export interface Volume {
  /** A factor, which is applied after the meter. */
  readonly gain: number;
  /** Both sides have the same one channel, which counts once towards loudness. */
  readonly isMono: boolean;
}

/** Offsets count the frames of one playback stream from 0, whichever parts of the document they came from. */
export type ToWorklet =
  /** Empties the queue for a new stream. `step` is the number of frames to advance for each frame of output. */
  | { readonly kind: 'reset'; readonly streamId: number; readonly step: number }
  /** Queues interleaved stereo, which replaces whatever was queued from `offset` on. */
  | { readonly kind: 'audio'; readonly offset: number; readonly samples: Float32Array }
  /** As `audio`, but what was queued beyond it stays. With `isChange`, it is not a continuation, and so fades in. */
  | { readonly kind: 'overlay'; readonly offset: number; readonly samples: Float32Array; readonly isChange: boolean }
  | { readonly kind: 'pause'; readonly paused: boolean }
  | ({ readonly kind: 'volume' } & Volume);

/** The worklet's report of its progress. */
export interface FromWorklet {
  readonly streamId: number;
  /** All frames before this offset have been handed to the output by `contextSeconds`. */
  readonly offset: number;
  readonly contextSeconds: number;
  /** Some reports have the levels of what was played since the last that had them. */
  readonly levels?: OutputLevels;
}
