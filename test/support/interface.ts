// A virtual audio interface. Each input sends a count of its own, which fills its samples and wraps.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import type { Pulse } from './pulse';
import { probe } from './tools';

export const WIDE_RATE = 96_000;
export const ALL_INPUTS = [1, 2, 3, 4, 5, 6, 7, 8];
/** Input n is this many counts ahead of input n - 1. */
const SPACING = 1_000_003;

/** Adds an interface as the default input. Its channels have no speaker positions, which Chromium records as zeros. */
export async function plugInterface(pulse: Pulse, { channelCount = 8, rate = WIDE_RATE, bits = 24 } = {}) {
  const map = Array.from({ length: channelCount }, (_, channel) => `aux${channel}`).join();
  const spec = [`format=s${bits}le`, `rate=${rate}`, `channels=${channelCount}`, `channel_map=${map}`];
  const raw = ['--raw', '--no-remap', '--no-remix', ...spec.map((part) => `--${part.replace('_', '-')}`)];
  await pulse.control('load-module', 'module-null-sink', 'sink_name=wide', 'norewinds=1', ...spec);
  const plug = async () => {
    const module = await pulse.addSourceBehind('wide', 'interface', [...spec, `master_channel_map=${map}`, 'remix=no']);
    await pulse.control('set-default-source', 'interface');
    return module;
  };
  let module = await plug();
  const feed = [join(import.meta.dirname, 'wide-feed.js'), String(channelCount), String(bits / 8)];
  pulse.run(process.execPath, [...feed, '-d', 'wide', ...raw]);

  // The sink keeps the system's time, so one sight of the count gives it for any later moment.
  const listener = pulse.run('parec', ['-d', 'wide.monitor', '--latency-msec=20', ...raw]);
  const frameBytes = (channelCount * bits) / 8;
  let origin = { count: 0, atMs: 0 };
  let heard = Buffer.alloc(0);
  for await (const part of listener.stdout) {
    heard = Buffer.concat([heard.subarray(heard.length - (heard.length % frameBytes)), part]);
    const last = heard.length - (heard.length % frameBytes) - frameBytes;
    origin = { count: last < 0 ? 0 : heard.readUIntLE(last, bits / 8), atMs: Date.now() };
    if (origin.count > rate / 5) break;
  }
  listener.kill('SIGKILL');
  return {
    countNow: () => origin.count + Math.round(((Date.now() - origin.atMs) / 1000) * rate),
    unplug: () => pulse.control('unload-module', module),
    plugAgain: async () => void (module = await plug()),
    /** A suspended interface sends nothing, and its count waits. */
    setSuspended: (isSuspended) => pulse.control('suspend-sink', 'wide', isSuspended ? '1' : '0'),
  };
}

/**
 * Decodes a take with an independent program, in which channel n should hold `inputs[n]`. Gives the count of its first
 * frame, its length, and the first frames at which the count jumps or a channel is out of step.
 */
export async function readWideCounter(path: string, { inputs = ALL_INPUTS, bits = 24, decoder = 'ffmpeg' } = {}) {
  const args =
    decoder === 'ffmpeg' ? ['-v', 'error', '-i', path, '-f', 's32le', '-'] : ['-V1', '-D', path, '-t', 's32', '-'];
  const child = spawn(decoder, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const [shift, offsets] = [32 - bits, inputs.map((number) => (number - 1) * SPACING)];
  const found = { first: 0, frameCount: 0, breaks: [] };
  let [next, rest] = [0, Buffer.alloc(0)];
  for await (const part of child.stdout) {
    const bytes = Buffer.concat([rest, part]);
    const end = bytes.length - (bytes.length % (4 * inputs.length));
    const samples = new Int32Array(new Uint8Array(bytes.subarray(0, end)).buffer);
    rest = bytes.subarray(end);
    for (let at = 0; at < samples.length; at += inputs.length, found.frameCount++) {
      const count = (samples[at] - (offsets[0] << shift)) >>> shift;
      let isWhole = found.frameCount === 0 || count << shift === next << shift;
      for (let channel = 0; channel < inputs.length; channel++)
        isWhole &&= samples[at + channel] === (count + offsets[channel]) << shift;
      if (found.frameCount === 0) found.first = count;
      if (!isWhole && found.breaks.length < 500) found.breaks.push({ frame: found.frameCount, skipped: count - next });
      next = count + 1;
    }
  }
  return found;
}

/** Checks that a take has exactly these inputs with no break, and gives its first count and the one after its last. */
export async function expectWideUnbroken(path: string, options: Parameters<typeof readWideCounter>[1] = {}) {
  const { first, frameCount, breaks } = await readWideCounter(path, options);
  expect(probe(path).channelCount).toBe((options.inputs ?? ALL_INPUTS).length);
  expect(frameCount).toBeGreaterThan(0);
  expect(breaks).toEqual([]);
  return { first, end: first + frameCount };
}
