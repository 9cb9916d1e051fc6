import { blockFramesFor, readPadded } from '../analysis/blocks';
import { scaleFrame, type AudioReader } from '../core/audio';
import { kaiserSinc } from '../kernels/kaiser';
import { PolyphaseFilter } from '../kernels/polyphase';
import { badSetting } from './settings';

/** The edges of the pass band and the stop band, as fractions of half the lower rate. */
const PASS_EDGE = 0.9;
const STOP_EDGE = 1;

/** With this window and length, the stop band is at -130 dB, which leaves room for rounding and for interpolated taps. */
const KAISER_BETA = 13.6;
const TAPS_AT_LOWER_RATE = 176;

/** Taps interpolated between rows this close, per frame of the lower rate, are true to about -130 dB. */
const MAX_ROWS = 2048;

/** The filter grows with the ratio by which the rate falls, and its input with that times the channels. */
const MAX_RATIO = 4096;
const MAX_RATIO_TIMES_CHANNELS = 65536;

let lastFilter: PolyphaseFilter | undefined;

/** The same sound at another rate, with no delay. A frame has the same value however the reads are split. */
export function resample(audio: AudioReader, sampleRate: number): AudioReader {
  if (sampleRate === audio.sampleRate) return audio;
  checkRate(audio, sampleRate);
  const { channelCount } = audio;
  const filter = filterFor(audio.sampleRate, sampleRate);
  const blockFrames = Math.ceil(blockFramesFor(channelCount) * Math.min(1, sampleRate / audio.sampleRate));
  const buffer = new Float32Array(filter.inputFramesFor(blockFrames) * channelCount);
  const readInput = (startFrame: number, target: Float32Array): void => readPadded(audio, startFrame, target);
  return {
    sampleRate,
    channelCount,
    frameCount: scaleFrame(audio.frameCount, audio.sampleRate, sampleRate),
    read(startFrame, frameCount, target) {
      for (let done = 0; done < frameCount; done += blockFrames) {
        const count = Math.min(blockFrames, frameCount - done);
        const output = target.subarray(done * channelCount, (done + count) * channelCount);
        filter.run(startFrame + done, channelCount, readInput, buffer, output);
      }
    },
  };
}

function checkRate(from: AudioReader, toRate: number): void {
  if (!Number.isInteger(toRate) || toRate < 1)
    throw badSetting(`A sample rate is a whole number of hertz, not ${toRate}.`);
  const maxRatio = Math.min(MAX_RATIO, Math.floor(MAX_RATIO_TIMES_CHANNELS / from.channelCount));
  if (from.sampleRate > toRate * maxRatio) {
    throw badSetting(
      `The sample rate can fall by at most ${maxRatio} times in one step. Convert to a higher rate first.`,
    );
  }
}

/** Designing a filter is slow, and one job opens several readers, so the last design is reused. */
function filterFor(fromRate: number, toRate: number): PolyphaseFilter {
  const divisor = greatestCommonDivisor(fromRate, toRate);
  const [up, down] = [toRate / divisor, fromRate / divisor];
  if (lastFilter?.design.up !== up || lastFilter.design.down !== down) lastFilter = designFilter(up, down);
  return lastFilter;
}

function designFilter(up: number, down: number): PolyphaseFilter {
  const bandwidth = Math.min(1, up / down);
  const tapCount = Math.ceil(TAPS_AT_LOWER_RATE / bandwidth / 4) * 4;
  const rowCount = Math.min(up, Math.ceil(MAX_ROWS * bandwidth));
  const response = kaiserSinc((bandwidth * (PASS_EDGE + STOP_EDGE)) / 2, tapCount / 2, KAISER_BETA);
  return new PolyphaseFilter({ up, down, tapCount, rowCount, response });
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
