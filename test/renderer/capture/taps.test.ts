import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WorkletTap } from '../../../src-renderer/capture/taps';

/** A digit is a quantum at that level. The rate makes a quantum 10 ms. */
const quanta = (text) => Float32Array.from([...text].flatMap((digit) => Array(128).fill(Number(digit))));

function setUp() {
  const heard = [];
  const tap = new WorkletTap({ sampleRate: 12800, channelCount: 1 }, (samples) => heard.push(...samples));
  return {
    tap,
    heard,
    device: (text) => tap.hearDevice(quanta(text)),
    worklet: (text) => tap.hearWorklet(quanta(text)),
    text: () => heard.filter((_, index) => index % 128 === 0).join(''),
  };
}

test.each([
  ['sound passes as soon as both have it', '1234', '123', '123'],
  ['silence that the device never made is left out', '1234', '100234', '1234'],
  ['real silence is kept', '1002', '10002', '1002'],
  ['what Web Audio dropped is filled in', '123456', '1256', '123456'],
])('%s', (_claim, fromDevice, fromWorklet, expected) => {
  const { device, worklet, text } = setUp();
  device(fromDevice);
  worklet(fromWorklet);
  expect(text()).toBe(expected);
});

test('the endless silence from a dead device does not pass', () => {
  const { device, worklet, text } = setUp();
  device('10');
  worklet(`1${'0'.repeat(1000)}`);
  expect(text()).toBe('10');
});

test('a worklet that stands still delays the audio by no more than 200 ms', () => {
  const { device, text } = setUp();
  device('7'.repeat(100));
  expect(text()).toBe('7'.repeat(80));
});

test('the worklet is recorded alone where the device stream never starts', () => {
  const { worklet, text } = setUp();
  worklet('12'.repeat(60));
  worklet('003');
  expect(text()).toBe(`${'12'.repeat(60)}003`);
});

test('any padding, dropping and lateness leaves the audio as the device made it', () => {
  const step = fc.tuple(fc.constantFrom('device', 'worklet', 'pad', 'drop'), fc.integer({ min: 1, max: 1500 }));
  const made = (frame) => (frame % 5000 < 700 ? 0 : frame % 10000 < 5000 ? frame : (frame % 64) + 1);
  const span = (start, count) => Float32Array.from({ length: count }, (_, index) => made(start + index));
  fc.assert(
    fc.property(fc.array(step, { minLength: 30, maxLength: 60 }), (steps) => {
      const { tap, heard } = setUp();
      const next = { device: 1, worklet: 0 };
      tap.hearDevice(span(0, 1));
      for (const [kind, size] of steps) {
        const whole = 128 * Math.ceil(size / 128);
        if (kind === 'device') tap.hearDevice(span((next.device += size) - size, size));
        if (kind === 'worklet') tap.hearWorklet(span((next.worklet += whole) - whole, whole));
        if (kind === 'pad') tap.hearWorklet(new Float32Array(whole));
        if (kind === 'drop') next.worklet += size;
      }
      tap.flush();
      return heard.length === next.device && heard.every((sample, frame) => sample === made(frame));
    }),
    { seed: 4, numRuns: 100 },
  );
});
