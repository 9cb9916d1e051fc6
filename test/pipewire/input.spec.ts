import { join } from 'node:path';
import { findBreaks, readCounter, trimSilence, writeCounterFile } from '../support/counter';
import { plugInterface, readWideCounter, WIDE_RATE } from '../support/interface';
import { test as base, expect } from '../support/recording';
import { probe } from '../support/tools';
import { startPipeWire } from './server';

const test = base.extend({
  pulse: async ({}, use) => {
    const server = await startPipeWire();
    await use(server);
    await server.stop();
  },
});

test('eight inputs at 96 kHz are exact, and unplugging ends the take', async ({ pulse, enter }) => {
  const device = await plugInterface(pulse);
  const booth = await enter({ settings: { inputChannels: 'all' } });
  await booth.hearing();
  await booth.riffle.page.getByRole('button', { name: 'Input options' }).click();
  await booth.shows('96 kHz · 24-bit · 8 channels');
  await booth.press('Escape');
  const path = await booth.record();
  await booth.recordMore(path, 5);
  await device.unplug();
  await booth.shows(/because the microphone was disconnected/);
  await booth.opened(path);
  expect(probe(path)).toMatchObject({ sampleRate: WIDE_RATE, codec: 'pcm_s24le' });
  // PipeWire can send a cycle of silence while it removes a device.
  const { frameCount, breaks } = await readWideCounter(path);
  expect(breaks[0]?.frame ?? frameCount).toBeGreaterThan(Math.max(5 * WIDE_RATE, frameCount - 0.2 * WIDE_RATE));
});

test('the computer’s sound is exact', async ({ pulse, enter, home }) => {
  const booth = await enter({ settings: { inputDeviceId: 'computer' } });
  const path = await booth.record();
  await pulse.play(writeCounterFile(join(home, 'counter.wav'), 96_000), 'speaker');
  await booth.recordMore(path, 0.5);
  await booth.stop();
  const counts = trimSilence(readCounter(path));
  expect([counts.length, findBreaks(counts)]).toEqual([96_000, []]);
});
