import fs, { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { openFile } from '../../../src-main/conversion/open-input';
import { saveFile } from '../../../src-main/conversion/save-output';
import { Cancelled } from '../../../src-main/core/error';
import { unwatched, type Task } from '../../../src-main/core/task';
import { measureFile } from '../../../src-main/render/measure';
import type { OutputOptions } from '../../../src-main/render/write/plan-output';
import { threadedRunner } from '../../../src-main/render/pool-runner';
import { inlineRunner, type Runner } from '../../../src-main/render/runner';
import { notesOn } from '../../../src-main/render/write/write-output';
import { engineBundle } from '../../support/engine-bundle';
import { largestDifference, noise } from '../../support/signals';
import { temporaryFile, temporaryFolder } from '../../support/temporary';
import { decodeWithFfmpeg, probe, sox } from '../../support/tools';
import { broadcastChunk, buildWav, chunk, chunksOf, markerChunks } from '../../support/wav-builder';

afterEach(() => void vi.restoreAllMocks());

async function convert(
  from: string,
  options: Partial<OutputOptions>,
  more: { to?: string; task?: Task; runner?: Runner } = {},
) {
  const { to = join(temporaryFolder(), `out.${options.format ?? 'wav'}`), task = unwatched, runner } = more;
  const file = await openFile(from, { scratchFolder: temporaryFolder(), task: unwatched });
  const { notes } = await saveFile(file, to, { dither: true, overwrite: true, ...options }, task, runner).finally(
    file.close,
  );
  return { to, notes };
}

const gain = (gainDb: number) => ({ effects: [{ effectId: 'gain', settings: { gainDb } }] });
const integers = (count: number, bits: number) => noise(count, 3, 2 ** (bits - 2)).map(Math.round);
const steps = (path: string) => Array.from(decodeWithFfmpeg(path), (value) => value * 32768);

test('an unedited file comes out byte for byte, odd chunks and all', async () => {
  const bytes = buildWav({
    bits: 24,
    samples: [1, 2, 3],
    before: [chunk('odd ', 'x')],
    after: [chunk('PEAK', 'kept')],
  });
  expect(readFileSync((await convert(temporaryFile(bytes), {})).to)).toEqual(bytes);
});

test('a clip keeps 64-bit bytes and unknown chunks, and gets its own markers and time reference', async () => {
  const data = Buffer.from(noise(80).buffer);
  const before = [broadcastChunk({ timeReference: 5000 }), chunk('abcd', 'mine')];
  const from = temporaryFile(
    buildWav({ bits: 64, data, before, after: [markerChunks([{ start: 2 }, { start: 15 }])] }),
  );
  const { to } = await convert(from, { range: { start: 10, end: 30 } });
  const bodies = Object.fromEntries(chunksOf(readFileSync(to)).map(({ id, body }) => [id, body]));
  expect(bodies.data).toEqual(data.subarray(80, 240));
  expect(bodies.abcd.toString()).toBe('mine');
  expect(bodies.bext.readBigUInt64LE(338)).toBe(5010n);
  expect([bodies['cue '].readUInt32LE(0), bodies['cue '].readUInt32LE(24)]).toEqual([1, 5]);
});

test('dither is added where depth is lost, unless it is off', async () => {
  const from = temporaryFile(buildWav({ bits: 24, samples: Array(20_000).fill(64) }));
  const dithered = steps((await convert(from, { encoding: 's16' })).to);
  expect(new Set(dithered)).toEqual(new Set([-1, 0, 1]));
  expect(dithered.reduce((sum, value) => sum + value) / dithered.length).toBeCloseTo(0.25, 1);
  expect(new Set(steps((await convert(from, { encoding: 's16', dither: false })).to))).toEqual(new Set([0]));
});

test('a channel that fits the smaller depth is not dithered', async () => {
  const samples = integers(2000, 16).map((value, at) => value * 256 + (at % 2));
  const saved = steps(
    (await convert(temporaryFile(buildWav({ bits: 24, channels: 2, samples })), { encoding: 's16' })).to,
  );
  const changed = (channel: number) =>
    saved.some((value, at) => at % 2 === channel && value * 256 !== samples[at] - channel);
  expect([changed(0), changed(1)]).toEqual([false, true]);
});

test('gain on 32-bit audio keeps all 32 bits', async () => {
  const samples = [1, 2 ** 29 + 1, -(2 ** 29) - 3];
  const { to } = await convert(temporaryFile(buildWav({ bits: 32, samples })), {
    ...gain(20 * Math.log10(2)),
    dither: false,
  });
  expect([...decodeWithFfmpeg(to)]).toEqual(samples.map((value) => value / 2 ** 30));
});

test('clipping is counted in the notes', async () => {
  const { notes } = await convert(temporaryFile(buildWav({ samples: [20_000, 10, -20_000] })), gain(6));
  expect(notes).toEqual([expect.stringMatching(/^2 samples clipped/)]);
});

test('a save says when it had to become RF64', () => {
  const report = { container: 'RF64', clippedSamples: 0, notes: [] } as const;
  expect(notesOn({ fileName: 'a.wav' } as never, report)).toEqual([expect.stringContaining('saved as RF64')]);
  expect(notesOn({ fileName: 'a.wav', original: { layout: report } } as never, report)).toEqual([]);
});

test('an export is resampled and folded down to what its format holds', async () => {
  const from = temporaryFile(buildWav({ channels: 4, sampleRate: 22_050, samples: integers(4 * 2205, 16) }));
  const { to } = await convert(from, { format: 'opus' });
  expect(probe(to)).toMatchObject({ codec: 'opus', channelCount: 2 });
  expect(decodeWithFfmpeg(to)).toHaveLength(2 * 4800);
});

test.each([
  ['a full disk', 'write', 'ENOSPC', 'the disk is full'],
  ['a write-back fault that only an early sync sees', 'fdatasync', 'EIO', 'the drive reported a fault'],
] as const)('%s leaves the original and no litter', async (_, call, code, words) => {
  const bytes = buildWav({ data: Buffer.alloc(36 << 20, 1) });
  const path = temporaryFile(bytes);
  vi.spyOn(fs, call).mockImplementation(((...args: unknown[]) =>
    (args.at(-1) as (error: Error) => void)(Object.assign(new Error(code), { code }))) as never);
  await expect(convert(path, { range: { start: 1, end: 18 << 20 } }, { to: path })).rejects.toThrow(words);
  expect([readFileSync(path).equals(bytes), readdirSync(dirname(path))]).toEqual([true, ['test.wav']]);
});

test('cancelling part-way leaves the original and no litter', async () => {
  const bytes = buildWav({ data: Buffer.alloc(8 << 20, 1) });
  const path = temporaryFile(bytes);
  const progress = (fraction: number) => {
    if (fraction > 0.4) throw new Cancelled();
  };
  await expect(convert(path, gain(-1), { to: path, task: { progress } })).rejects.toBeInstanceOf(Cancelled);
  expect([readFileSync(path).equals(bytes), readdirSync(dirname(path))]).toEqual([true, ['test.wav']]);
});

test('work split between threads gives the bytes and figures of one thread', async () => {
  const from = join(temporaryFolder(), 'long.wav');
  sox('-r', '48000', '-c', '2', '-n', '-b', '16', from, 'synth', '176', 'whitenoise', 'vol', '0.3');
  const runner = { ...threadedRunner((await engineBundle()).workerPath, unwatched), threadCount: 2 };
  const runAll = vi.spyOn(runner, 'runAll');
  const options = { sampleRate: 44_100, ...gain(-2) };
  const [split, whole] = [await convert(from, options, { runner }), await convert(from, options)];
  expect(readFileSync(split.to).equals(readFileSync(whole.to))).toBe(true);

  const file = await openFile(from, { scratchFolder: temporaryFolder(), task: unwatched });
  const figures = [];
  for (const each of [runner, inlineRunner(unwatched)]) {
    const { peakDb, truePeakDb, rmsDb, integratedLufs } = await measureFile(file, unwatched, each);
    figures.push([peakDb, truePeakDb, rmsDb, integratedLufs] as number[]);
  }
  await file.close();
  expect(largestDifference(figures[0], figures[1])).toBeLessThan(1e-4);
  expect(runAll.mock.calls.map(([, shares]) => shares.length)).toEqual([2, 2]);
});
