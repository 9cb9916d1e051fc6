import FFT from 'fft.js';

/** Unrelated sounds reach about 5 times the RMS of their correlation by chance. */
const LEAST_PEAK_RATIO = 12;
/** Frequencies that are this far below the mean have only noise, and are not raised to the level of the rest. */
const WHITENING_FLOOR = 0.01;

/** Both sounds are faded in and out over this share of the reference, or their cut ends would match each other. */
const RAMP_SHARE = 0.1;

/** Any click matches any other, so a delay counts only if several parts of the reference agree on it. */
const PART_COUNT = 8;
const LEAST_AGREEING = 3;
/** A speaker and a microphone with different clocks drift apart by about this share of the reference's length. */
const MOST_DRIFT = 0.0005;

/** A dropout in playback delays all that follows it. One part is trusted to show one of up to this share. */
const MOST_DROPOUT = 0.025;

/** It correlates the phases alone (GCC-PHAT), so the tone of a speaker or a room does not blur the peak. */
function correlationPeak(fft: FFT, reference: Float32Array, recording: Float32Array): number | null {
  const [{ size }, mostFrames] = [fft, recording.length - reference.length];
  const spectrumOf = (samples: Float32Array): Float64Array => {
    const [padded, bins] = [new Float64Array(size), new Float64Array(2 * size)];
    const ramp = Math.floor(RAMP_SHARE * reference.length);
    padded.set(samples);
    for (let at = 0; at < ramp; at++) {
      const gain = Math.sin((Math.PI * at) / (2 * ramp)) ** 2;
      padded[at] *= gain;
      padded[samples.length - 1 - at] *= gain;
    }
    fft.realTransform(bins, padded);
    fft.completeSpectrum(bins);
    return bins;
  };
  const [heard, known] = [spectrumOf(recording), spectrumOf(reference)];
  const sizes = new Float64Array(size);
  for (let at = 0; at < 2 * size; at += 2) {
    const real = heard[at] * known[at] + heard[at + 1] * known[at + 1];
    heard[at + 1] = heard[at + 1] * known[at] - heard[at] * known[at + 1];
    heard[at] = real;
    sizes[at / 2] = Math.sqrt(real * real + heard[at + 1] * heard[at + 1]);
  }
  const floor = (WHITENING_FLOOR * sizes.reduce((sum, each) => sum + each)) / size;
  if (!(floor > 0)) return null;
  for (let at = 0; at < 2 * size; at++) heard[at] /= sizes[at >> 1] + floor;
  const correlation = known;
  fft.inverseTransform(correlation, heard);

  let best = 0;
  let squares = 0;
  for (let delay = 0; delay <= mostFrames; delay++) {
    squares += correlation[2 * delay] ** 2;
    if (Math.abs(correlation[2 * delay]) > Math.abs(correlation[2 * best])) best = delay;
  }
  return Math.abs(correlation[2 * best]) > LEAST_PEAK_RATIO * Math.sqrt(squares / (mostFrames + 1)) ? best : null;
}

/** Finds by how many frames the end of `reference` is delayed in `recording`, which is longer. Null if it is not heard there. */
export function findDelay(reference: Float32Array, recording: Float32Array): number | null {
  const [partFrames, mostFrames] = [Math.floor(reference.length / PART_COUNT), recording.length - reference.length];
  const fft = new FFT(2 ** Math.ceil(Math.log2(Math.max(4, partFrames + mostFrames))));
  const delays = Array.from({ length: PART_COUNT }, (_, part) => {
    const [start, end] = [part * partFrames, (part + 1) * partFrames];
    return correlationPeak(fft, reference.subarray(start, end), recording.subarray(start, end + mostFrames));
  }).filter((delay) => delay !== null);
  const near = (delay: number): number[] =>
    delays.filter((other) => Math.abs(other - delay) <= MOST_DRIFT * reference.length);
  const agreed = delays.filter((delay) => near(delay).length >= LEAST_AGREEING).at(-1);
  if (agreed === undefined) return null;
  const latest = delays[delays.length - 1];
  return latest > agreed && latest - agreed <= MOST_DROPOUT * reference.length ? latest : agreed;
}
