// Heal replaces whatever stands out in a box of the spectrogram with noise that is like the sound around the box.
// The second before and the second after give the level of each frequency. The frequencies beside the box say how much
// louder or quieter the sound is at each moment, so that under a voice the patch rises and falls with the voice.
import { takeChannel } from '../../core/audio';
import type { FrequencyBand } from '../../api/frequency-band';
import type { Effect, EffectInput } from '../effect';
import { powersOf } from '../noise/stft';
import { onBothSides, readerOf, signalOf, type Signal } from '../time/signal';
import { BAND_PARAMETERS, bandOf, binsOf, checkedBand, windowFramesOf } from './band';
import { changeSpectra, hannTransform, HOPS_PER_WINDOW } from './change-spectra';

const CONTEXT_SECONDS = 1;
/** A bin with more than this many times its expected power is replaced. Steady noise gets there one time in fifty. */
const STANDS_OUT = 4;
/** The bins on each side of the band that show how loud the moment is. */
const LEAST_NEIGHBOUR_BINS = 16;

/** The mean power that noise with this median has. Unlike the mean, it ignores a second beep nearby. */
function typicalPower(powers: Float64Array): number {
  return powers.slice().sort()[powers.length >> 1] / Math.LN2;
}

/** For each chosen channel, the typical power of each bin around the selection. Null where there is only silence. */
function surroundingPowers(input: EffectInput, signal: Signal, windowFrames: number): (Float64Array | null)[] {
  const transform = hannTransform(windowFrames);
  const sideFrames = Math.max(windowFrames, Math.ceil(CONTEXT_SECONDS * input.sampleRate));
  const sides = [-sideFrames, input.frameCount].map((start) => {
    const samples = new Float64Array(sideFrames * input.channelCount);
    signal.read(start, samples);
    return samples;
  });
  return input.channels.map((channel) => {
    const windows: Float64Array[] = [];
    for (const plane of sides.map((samples) => takeChannel(samples, channel, input.channelCount))) {
      for (let start = 0; start + windowFrames <= sideFrames; start += windowFrames / 2) {
        const powers = new Float64Array(transform.binCount);
        powersOf(transform.forward(plane.subarray(start)), powers);
        if (powers.some((power) => power > 0)) windows.push(powers);
      }
    }
    return windows.at(0)?.map((_, bin) => typicalPower(Float64Array.from(windows, (powers) => powers[bin]))) ?? null;
  });
}

/** An angle that looks random, and depends only on the place. Every channel gets the same, so mono stays mono. */
function angleAt(hop: number, bin: number): number {
  let hash = Math.imul(hop, 0x9e3779b1) ^ Math.imul(bin + 1, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 16), 0x7feb352d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
  return (Math.PI * (hash ^ (hash >>> 16))) / 2 ** 31;
}

function healed(input: EffectInput, band: FrequencyBand): Signal {
  const signal = signalOf(input);
  const windowFrames = windowFramesOf(band, input.sampleRate);
  const [first, end] = binsOf(band, windowFrames, input.sampleRate);
  const powers = new Float64Array(windowFrames / 2 + 1);
  const width = Math.max(LEAST_NEIGHBOUR_BINS, end - first);
  const neighbours = [
    [Math.max(0, first - width), first],
    [end, Math.min(powers.length, end + width)],
  ].filter(([from, to]) => to - from >= LEAST_NEIGHBOUR_BINS / 2);
  // With no sound before or after, the neighbouring frequencies alone give the level.
  const unknown = powers.slice().fill(neighbours.length > 0 ? 1 : 0);
  const surroundings = surroundingPowers(input, signal, windowFrames).map((found) => found ?? unknown);

  /** How many times louder than the surroundings this window is. The quieter side counts, in case the other has an overtone. */
  function swell(around: Float64Array): number {
    const ratios = neighbours.map(([from, to]) =>
      typicalPower(
        powers.subarray(from, to).map((power, at) => (around[from + at] > 0 ? power / around[from + at] : 0)),
      ),
    );
    return ratios.length > 0 ? Math.min(...ratios) : 1;
  }

  return changeSpectra(signal, input.channels, windowFrames, (spectrum, lane, hop) => {
    powersOf(spectrum, powers);
    const factor = swell(surroundings[lane]);
    for (let bin = first; bin < end; bin++) {
      const expected = factor * surroundings[lane][bin];
      if (!(powers[bin] > STANDS_OUT * expected)) continue;
      // Windows with random phases add up in power and not in amplitude, so each needs more than its share.
      const gain = Math.sqrt((HOPS_PER_WINDOW * expected) / powers[bin]);
      const [real, imaginary, angle] = [spectrum[2 * bin], spectrum[2 * bin + 1], angleAt(hop, bin)];
      spectrum[2 * bin] = gain * (real * Math.cos(angle) - imaginary * Math.sin(angle));
      spectrum[2 * bin + 1] = gain * (real * Math.sin(angle) + imaginary * Math.cos(angle));
    }
  });
}

export const heal: Effect = {
  id: 'heal',
  label: 'Heal',
  summary: 'Replaces what stands out in a band of frequencies with the sound around it.',
  group: 'clean',
  perChannel: true,
  takesBand: true,
  removesNoise: true,
  blendsEdges: true,
  parameters: BAND_PARAMETERS,
  presets: [{ label: 'Every frequency', settings: { lowHz: 1, highHz: 192_000 } }],
  context: (settings, sampleRate) =>
    onBothSides(Math.ceil(CONTEXT_SECONDS * sampleRate) + windowFramesOf(bandOf(settings), sampleRate)),
  plan(setup) {
    const band = checkedBand(setup);
    return { kind: 'reader', open: (input) => readerOf(healed(input, band), input.frameCount) };
  },
};
