// The last steps before the speakers: the mix to stereo, the band of frequencies, and the speed.
import { readPadded } from '../../analysis/blocks';
import type { PlaybackOptions } from '../../api/calls/playback-calls';
import type { FrameRange } from '../../api/frame-range';
import type { AudioReader } from '../../core/audio';
import { filterBand } from '../../effects/spectral/band';
import type { Signal } from '../../effects/time/signal';
import { stretch } from '../../effects/time/stretch';
import { ratioNear, varispeed } from '../../effects/time/varispeed';
import { loadStretcher } from '../../kernels/stretch';
import { mixForPlayback } from './mix';

/** The stretcher, the resampler and the band filter together reach no further than this from the frame being played. */
const REACH = { seconds: 2, frames: 2048 };

export interface PlaybackRead {
  /** Changes whenever the audio does. */
  readonly subject: string;
  readonly channelMask: number;
  readonly options: PlaybackOptions;
  /** These count in the result, whose length depends on the speed. */
  readonly start: number;
  readonly frameCount: number;
}

/** The frames of the audio that a read needs. They may reach past its end. */
export function framesNeededBy({ start, frameCount, options }: PlaybackRead, sampleRate: number): FrameRange {
  const { speed, band } = options;
  const reach = speed === 1 && !band ? 0 : REACH.seconds * sampleRate + REACH.frames;
  return {
    start: Math.max(0, Math.floor(start * speed) - reach),
    end: Math.ceil((start + frameCount) * speed) + reach,
  };
}

/** The filters for one set of options. The stretcher carries on from one read to the next, with that read's audio. */
class Filters {
  readonly output: Signal;

  constructor(
    public stereo: AudioReader,
    public firstFrame: number,
    { band, speed, isTape }: PlaybackOptions,
  ) {
    const input: Signal = {
      sampleRate: stereo.sampleRate,
      channelCount: 2,
      read: (startFrame, target) => readPadded(this.stereo, startFrame - this.firstFrame, target),
    };
    const filtered = band ? filterBand(input, [0, 1], band, { inside: 1, outside: 0 }) : input;
    if (speed === 1) this.output = filtered;
    else this.output = isTape ? varispeed(filtered, ratioNear(speed)) : stretch(filtered, speed);
  }
}

/** The filters that this thread last played through. */
let playing: { readonly key: string; readonly filters: Filters } | undefined;

/** Interleaved stereo. `audio` has at least the frames that the read needs, and starts at `firstFrame` of the whole. */
export async function readPlayback(audio: AudioReader, firstFrame: number, read: PlaybackRead): Promise<Float32Array> {
  const { subject, channelMask, options, start } = read;
  if (options.speed !== 1 && !options.isTape) await loadStretcher();
  const stereo = mixForPlayback(audio, channelMask, options.channels);
  const key = JSON.stringify([subject, options]);
  const filters = playing?.key === key ? playing.filters : new Filters(stereo, firstFrame, options);
  // A read that fails may leave the stretcher halfway through a block, so the filters are kept only after success.
  playing = undefined;
  Object.assign(filters, { stereo, firstFrame });
  const end = Math.min(start + read.frameCount, Math.round((firstFrame + audio.frameCount) / options.speed));
  const samples = new Float32Array(audio.frameCount > 0 ? 2 * Math.max(0, end - start) : 0);
  if (samples.length > 0) filters.output.read(start, samples);
  playing = { key, filters };
  return samples;
}
