import { describe, expect, test } from 'vitest';
import type { EffectSettings } from '../../../src-main/api/effect-description';
import { shapeOf, streamOf, type AudioReader } from '../../../src-main/core/audio';
import { unwatched } from '../../../src-main/core/task';
import { checkChannels, checkSettings } from '../../../src-main/effects/settings';
import { findEffect } from '../../../src-main/effects/table';
import { runEffect } from '../../../src-main/render/run-effect';
import { peakOf } from '../../support/damage';
import { ebur128 } from '../../support/ebur128';
import { drain, generate, largestDifference, noise, samplesOf, strictReader } from '../../support/signals';
import { speech } from '../../support/speech';
import { run } from '../../support/tools';

const STEREO = strictReader(noise(80_000, 1, 0.4), 2, 48_000);

/** One effect by itself, on audio in memory. `reader` is there if the output can be read in any order. */
function start(id: string, audio: AudioReader, given: EffectSettings = {}, more = {}) {
  const effect = findEffect(id);
  const { task, ...chosen } = { audio, channels: null, task: unwatched, ...more };
  const settings = checkSettings(effect, given);
  const channels = checkChannels(effect, chosen.channels, audio.channelCount);
  const setup = { ...shapeOf(chosen.audio), channels, channelMask: 0, settings };
  const input = { ...setup, audio: chosen.audio, withContext: chosen.audio };
  const plan = effect.plan(setup, effect.measure?.(input, task));
  const reader = runEffect(plan, input, { beforeFrames: 0 });
  return { ...plan, stream: streamOf(reader), reader: plan.kind === 'stream' ? undefined : reader };
}

const samplesFrom = (output: ReturnType<typeof start>, blockFrames?: number) => drain(output.stream, blockFrames);

const apply = (...args: Parameters<typeof start>) => samplesFrom(start(...args));
const tone = (hz: number, rate = 48_000, seconds = 1) =>
  generate(rate * seconds, 1, rate, (frame) => Math.sin((2 * Math.PI * hz * frame) / rate));
/** Over the last half second of a full-scale tone. */
const settledDb = (samples: Float64Array) =>
  10 * Math.log10(samples.subarray(-24_000).reduce((sum, x) => sum + x * x, 0) / 12_000);

test.each([
  ['gain', { gainDb: -7.3 }, 'vol -7.3dB'],
  ['normalize', { peakDb: -3 }, 'norm -3'],
  ['invert', {}, 'vol -1'],
  ['reverse', {}, 'reverse'],
  ['fade-in', { curve: 'linear' }, 'fade t 40000s'],
  ['fade-in', { curve: 'smooth' }, 'fade h 40000s'],
  ['fade-in', { curve: 'equal-power' }, 'fade q 40000s'],
  ['fade-out', { curve: 'smooth' }, 'reverse fade h 40000s reverse'],
  ['high-pass', { frequencyHz: 120 }, 'highpass 120'],
  ['low-pass', { frequencyHz: 5000 }, 'lowpass 5000'],
  ['low-pass', { frequencyHz: 900, slope: '24' }, 'lowpass 900 0.5411961q lowpass 900 1.30656296q'],
  ['hum-notch', { mainsHz: '60', harmonics: 3, widthHz: 4 }, 'bandreject 60 4h bandreject 120 4h bandreject 180 4h'],
])('%s %j is within -140 dB of sox %s', (id, settings, effects) => {
  const input = Float64Array.from(samplesOf(STEREO));
  const args = `-D -t f64 -r 48000 -c 2 - -t f64 - ${effects}`.split(' ');
  const expected = new Float64Array(new Uint8Array(run('sox', args, new Uint8Array(input.buffer)).stdout).buffer);
  expect(largestDifference(apply(id, STEREO, settings), expected)).toBeLessThan(1e-7);
});

test('gain passes full scale without clipping', () => {
  expect(peakOf(apply('gain', tone(1000), { gainDb: 20 }))).toBeCloseTo(10, 9);
});

test('normalising looks only at the chosen channels, and reaches 0 dBFS without passing it', () => {
  const audio = strictReader(Float64Array.of(0.9, 0.1, -0.9, -0.3), 2, 8000);
  expect([...apply('normalize', audio, { peakDb: 0 }, { channels: [1] })]).toEqual([
    0.9,
    expect.closeTo(1 / 3, 12),
    -0.9,
    -1,
  ]);
});

test('an exponential fade starts in silence and is near -30 dB halfway', () => {
  const faded = apply(
    'fade-in',
    generate(100, 1, 8000, () => 1),
    { curve: 'exponential' },
  );
  expect([faded[0], 20 * Math.log10(faded[50])]).toEqual([0, expect.closeTo(-30, 0)]);
});

test('removing DC takes each channel its own mean', () => {
  expect([...apply('remove-dc', strictReader(Float32Array.of(0.5, -1, 0, -0.5), 2, 8000))]).toEqual([
    0.25, -0.25, -0.25, 0.25,
  ]);
});

test.each([12, 24, 48])('a high-pass of %i dB per octave has the Butterworth response', (slope) => {
  for (const hz of [100, 200, 2000]) {
    const ratio = Math.tan((Math.PI * 200) / 48_000) / Math.tan((Math.PI * hz) / 48_000);
    const output = apply('high-pass', tone(hz), { frequencyHz: 200, slope: `${slope}` });
    expect(settledDb(output)).toBeCloseTo(-10 * Math.log10(1 + ratio ** (slope / 3)), 2);
  }
});

test('a filter comes to rest at true zero', () => {
  const click = generate(48_000, 1, 48_000, (frame) => Number(frame === 0));
  expect(peakOf(apply('high-pass', click).subarray(24_000))).toBe(0);
});

test('the hum notch removes each harmonic and spares what lies between', () => {
  for (const hz of [50, 150, 300]) expect(settledDb(apply('hum-notch', tone(hz, 48_000, 2)))).toBeLessThan(-80);
  for (const hz of [125, 1000]) expect(settledDb(apply('hum-notch', tone(hz)))).toBeGreaterThan(-0.1);
});

test('the hum notch leaves out harmonics above half the rate', () => {
  expect(peakOf(apply('hum-notch', tone(250, 1000, 3), { harmonics: 20 }).subarray(-100))).toBeLessThan(0.001);
});

describe('loudness normalising', () => {
  const normalised = (audio: AudioReader, settings: EffectSettings) => {
    const output = start('loudness', audio, settings);
    return { ...ebur128(strictReader(samplesFrom(output), audio.channelCount, audio.sampleRate)), note: output.note };
  };

  test.each([-14, -16, -23])('reaches %i LUFS by ffmpeg', (targetLufs) => {
    const { integratedLufs, note } = normalised(STEREO, { targetLufs });
    expect(Math.abs(integratedLufs - targetLufs)).toBeLessThan(0.1);
    expect(note).toBeUndefined();
  });

  test('stops at the ceiling, and says how loud that is', () => {
    const { integratedLufs, truePeakDb, note } = normalised(speech(48_000), { targetLufs: -10, ceilingDb: -2 });
    expect(truePeakDb).toBeCloseTo(-2, 1);
    expect(Math.abs(Number(/loudness at (\S+) LUFS/.exec(note!)![1]) - integratedLufs)).toBeLessThan(0.1);
  });

  test.each([-17, -16])(
    'with the limiter, speech reaches %i LUFS under a ceiling that gain alone would pass',
    (targetLufs) => {
      const audio = speech(48_000);
      expect(start('loudness', audio, { targetLufs, ceilingDb: -2 }).note).toBeDefined();
      const { integratedLufs, truePeakDb, note } = normalised(audio, { targetLufs, ceilingDb: -2, peaks: 'limit' });
      expect(Math.abs(integratedLufs - targetLufs)).toBeLessThan(0.1);
      expect(truePeakDb).toBeCloseTo(-2, 1);
      expect(note).toBeUndefined();
    },
  );

  test('the limiter gives up on a loudness that cannot be had, and says so', () => {
    const { truePeakDb, note } = normalised(speech(48_000), { targetLufs: -3, peaks: 'limit' });
    expect(truePeakDb).toBeLessThan(-0.95);
    expect(note).toContain('short of -3 LUFS');
  });

  test('measures only the chosen channels', () => {
    const audio = generate(
      48_000,
      2,
      48_000,
      (frame, channel) => [1, 0.01][channel] * Math.sin((2 * Math.PI * frame) / 48),
    );
    const right = apply('loudness', audio, { targetLufs: -23 }, { channels: [1] }).filter((_, at) => at % 2);
    expect(20 * Math.log10(peakOf(right))).toBeCloseTo(-20, 1);
  });
});

describe('shortening silences', () => {
  const shorten = (picture: string, keepSeconds: number) => {
    const audio = generate(picture.length, 1, 10, (frame) => Number(picture[frame] === '#'));
    const output = start('shorten-silences', audio, { minSilenceSeconds: 0.4, keepSeconds });
    if (output.kind !== 'cuts') throw new Error('The effect gave no cuts');
    return (
      output.note ??
      [...picture].filter((_, at) => !output.ranges.some(({ start, end }) => at >= start && at < end)).join('')
    );
  };

  test('takes the middle of the long ones', () => expect(shorten('abcde#fgh#ijklmn#o', 0.2)).toBe('ae#fgh#in#o'));
  test('can remove them whole', () => expect(shorten('#abcd#efghi', 0)).toBe('##'));
  test('never lengthens one', () => expect(shorten('#abcde#', 0.5)).toMatch(/^No silence was long enough/));
});

test.each([
  ['gain', { gainDb: 200 }, {}, 'Gain must be a number from -96 to 96 dB, not 200.'],
  ['gain', { gainDb: NaN }, {}, 'not NaN'],
  ['gain', { gainDb: '3' }, {}, 'not "3"'],
  ['gain', { volume: 3 }, {}, 'Gain has no setting called "volume".'],
  ['gain', {}, { channels: [2] }, 'There is no channel 3: the audio has 2.'],
  ['gain', {}, { channels: [] }, 'at least one channel'],
  ['fade-in', { curve: 'constructor' }, {}, 'Curve must be one of "linear"'],
  ['hum-notch', { harmonics: 2.5 }, {}, 'a whole number from 1 to 20'],
  ['low-pass', { frequencyHz: 24_000 }, {}, 'below 24000 Hz, which is half the sample rate'],
  ['shorten-silences', {}, { channels: [0] }, 'must take every channel'],
  ['normalize', {}, { audio: generate(100, 2, 8000, () => 0) }, 'The audio is silent'],
  ['loudness', {}, { audio: generate(100, 2, 8000, () => 0.5) }, 'at least 0.4 seconds'],
  ['echo', {}, {}, 'There is no effect called "echo".'],
])('%s refuses %j and says why (case %#)', (id, settings, more, message) => {
  expect(() => start(id, STEREO, settings, more)).toThrow(message);
});
