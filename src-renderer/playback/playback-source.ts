import type { PlaybackOptions } from '../../src-main/api/calls/playback-calls';
import type { Splice } from '../../src-main/api/mapping';
import { call } from '../state/bridge';

/** What the player plays: a document as it is, or as some effects would leave it. */
export interface PlaybackSource {
  /** How positions in the document become positions in this source. */
  readonly splices: readonly Splice[];
  /** It is computed as it plays, and soon replaced by another. So it is read in short blocks, and not far ahead. */
  readonly isLive: boolean;
  /** Interleaved stereo. The frames count at the speed of `options`. */
  read(start: number, frameCount: number, options: PlaybackOptions): Promise<Float32Array>;
}

export function documentSource(id: string): PlaybackSource {
  return {
    splices: [],
    isLive: false,
    read: (start, frameCount, options) => call('getPlayback', { id, start, frameCount, options }),
  };
}
