import { expect, test } from 'vitest';
import { findDelay } from '../../../src-main/analysis/find-delay';
import { run } from '../../support/tools';

const RATE = 16_000;
const RAW = ['-t', 'f32', '-r', String(RATE), '-c', '1', '-'];
const floats = (bytes) => new Float32Array(new Uint8Array(bytes).buffer);
const through = (input, ...effects) =>
  floats(run('sox', ['-R', '-V1', ...RAW, ...RAW, ...effects], Buffer.from(input.buffer)).stdout);

function speech(text, voice) {
  const wav = run('espeak-ng', ['-v', voice, '--stdout', text]).stdout;
  return floats(run('sox', ['-V1', '-t', 'wav', '-', ...RAW, 'pad', '0', '3', 'trim', '0', '3'], wav).stdout);
}

const leadIn = speech('It was the best of mornings and nobody in the house was awake.', 'en').slice(0, 2 * RATE);
const voice = speech('Seven grey herons stood along the far bank of the river.', 'en+f3');

test('a lead-in is found through a small speaker in a room, upside down, under a louder voice', () => {
  const heard = through(leadIn, 'pad', '0.3', '0.7', 'highpass', '400', 'reverb', '40', 'vol', '-0.1');
  const recording = heard.slice(0, 3 * RATE).map((sample, at) => sample + 0.3 * voice[at]);
  expect(Math.abs(findDelay(leadIn, recording) - 0.3 * RATE)).toBeLessThan(0.001 * RATE);
});

test('another voice, silence, a hum or a lone click is not taken for it', () => {
  const click = (length, at) => Float32Array.from({ length }, (_, frame) => Number(frame === at));
  const hum = (length) => Float32Array.from({ length }, (_, frame) => Math.sin((2 * Math.PI * 50 * frame) / RATE));
  const pairs = [
    [leadIn, voice],
    [leadIn, new Float32Array(3 * RATE)],
    [hum(2 * RATE), hum(3 * RATE)],
    [click(2 * RATE, 9000), click(3 * RATE, 12_000)],
  ];
  expect(pairs.map(([reference, recording]) => findDelay(reference, recording))).toEqual([null, null, null, null]);
});

test('a dropout near the end of the lead-in delays its end', () => {
  const recording = new Float32Array(3 * RATE);
  recording.set(leadIn.subarray(0, 1.7 * RATE), 4000);
  recording.set(leadIn.subarray(1.7 * RATE), 4000 + 1.7 * RATE + 300);
  expect(findDelay(leadIn, recording)).toBe(4300);
});
