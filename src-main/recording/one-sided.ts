import type { Samples } from '../core/audio';
import { peakOf } from './input/device-samples';

/** An input with nothing plugged in still has the hiss of its preamplifier. */
const MOST_UNUSED_PEAK = 10 ** (-50 / 20);
const LEAST_RATIO = 10 ** (30 / 20);

/** Notices a stereo take that has sound on one side only, as a single microphone on an interface gives. */
export class SidePeaks {
  readonly #peaks = [0, 0];

  add(stereo: Samples): void {
    this.#peaks.forEach((peak, side) => (this.#peaks[side] = Math.max(peak, peakOf(stereo, side, 2))));
  }

  /** The channel that has all of the sound, if one has. */
  get onlySide(): number | null {
    const [quiet, loud] = [Math.min(...this.#peaks), Math.max(...this.#peaks)];
    const isOneSided = quiet < MOST_UNUSED_PEAK && loud > MOST_UNUSED_PEAK && loud > quiet * LEAST_RATIO;
    return isOneSided ? this.#peaks.indexOf(loud) : null;
  }
}
