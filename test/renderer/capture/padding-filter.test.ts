import { expect, test } from 'vitest';
import { PaddingFilter } from '../../../src-renderer/capture/padding-filter';

/** A digit is a quantum at that level. The rate makes a quantum 10 ms. */
const quanta = (text) => Float32Array.from([...text].flatMap((digit) => Array(128).fill(Number(digit))));

function setUp() {
  let heard = '';
  const filter = new PaddingFilter({ sampleRate: 12800, channelCount: 1 }, (samples) => {
    heard += samples.filter((_, index) => index % 128 === 0).join('');
  });
  return {
    device: (text) => filter.witness(quanta(text)),
    worklet: (text) => filter.add(quanta(text)),
    heard: () => heard,
  };
}

test('sound passes at once', () => {
  const { worklet, heard } = setUp();
  worklet('123');
  expect(heard()).toBe('123');
});

test('silence that the device never made is taken out, and the order is kept', () => {
  const { device, worklet, heard } = setUp();
  device('1234');
  worklet('1002');
  worklet('34');
  device('5'.repeat(20));
  expect(heard()).toBe('1234');
});

test('real silence is kept, even when the worklet reports it before the device', () => {
  const { device, worklet, heard } = setUp();
  worklet('1002');
  device('1002');
  expect(heard()).toBe('1002');
});

test('the endless silence from a dead device does not pass, even if its last audio was silent', () => {
  const { device, worklet, heard } = setUp();
  device('00');
  for (let count = 0; count < 1000; count++) worklet('0');
  expect(heard().length).toBeLessThan(50);
});
