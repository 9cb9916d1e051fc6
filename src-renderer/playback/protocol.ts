export const PLAYBACK_PROCESSOR = 'riffle-playback';

/** Offsets count the frames of one run of playback, from 0, whatever parts of the document they came from. */
export type ToWorklet =
  /** Forgets all audio. `step` is the number of frames to advance for each frame of output. */
  | { readonly kind: 'reset'; readonly run: number; readonly step: number }
  /** Interleaved stereo. It replaces whatever was queued from `offset` on. */
  | { readonly kind: 'audio'; readonly offset: number; readonly samples: Float32Array }
  | { readonly kind: 'pause'; readonly paused: boolean };

export interface FromWorklet {
  readonly run: number;
  /** All frames before this one have been handed to the output by `contextSeconds`. */
  readonly offset: number;
  readonly contextSeconds: number;
}
