import { closeSync, ftruncateSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fileSink, fileSource } from '../../../src-main/wav/bytes';
import { newFormat } from '../../../src-main/wav/format';
import { NO_METADATA } from '../../../src-main/wav/metadata/model';
import { readMetadata } from '../../../src-main/wav/metadata/read';
import { parseWav } from '../../../src-main/wav/parse';
import { planWav, type WavPlan } from '../../../src-main/wav/plan';
import { WavReader } from '../../../src-main/wav/reader';
import { checkpointPatches, takeHeader } from '../../../src-main/wav/take-header';
import { DataWriter, writeHeaderAndTrailer } from '../../../src-main/wav/writer';
import { temporaryFolder } from '../../support/temporary';
import { probe, run } from '../../support/tools';
import { bytes, chunk, formatChunk, infoChunk, riff, u16, u32 } from '../../support/wav-builder';

const GIB4 = 2 ** 32;
const MONO = newFormat('s16', 48000, 1);

function sparseFile() {
  const path = join(temporaryFolder(), 'large.wav');
  const descriptor = openSync(path, 'w+');
  onTestFinished(() => closeSync(descriptor));
  const reopen = () => {
    const source = fileSource(descriptor);
    const layout = parseWav(source, 'large.wav');
    const last = new Float32Array(1);
    new WavReader(source, layout).read(layout.frameCount - 1, 1, last);
    return { source, layout, lastSample: last[0], ...readMetadata(source, layout) };
  };
  return { path, sink: fileSink(descriptor), resize: (size: number) => ftruncateSync(descriptor, size), reopen };
}

/** Silence, but for a last sample of 0.5. */
function written(plan: WavPlan) {
  const file = sparseFile();
  writeHeaderAndTrailer(file.sink, plan);
  new DataWriter(file.sink, plan, plan.frameCount - 1).writeSamples(Float32Array.of(0.5), 1);
  return file;
}

function framesByOthers(path: string): number[] {
  const sndfile = /^Frames +: (\d+)/m.exec(run('sndfile-info', [path]).stdout.toString())?.[1];
  return [probe(path).frameCount, Number(sndfile)];
}

// NTFS fills a gap with real zeros unless the file is marked as sparse, which Node cannot do.
describe.skipIf(process.platform === 'win32')('around 4 GiB', () => {
  test.each([
    ['RIFF', (GIB4 - 38) / 2],
    ['RF64', (GIB4 - 36) / 2],
    ['RF64', GIB4 + 5],
  ])('a save is %s at %i frames', (container, frameCount) => {
    const file = written(planWav({ format: MONO, frameCount }));
    expect(file.reopen()).toMatchObject({ layout: { container, frameCount, repairs: [] }, lastSample: 0.5 });
    expect(framesByOthers(file.path)).toEqual([frameCount, frameCount]);
  });

  test('metadata counts towards the limit of RIFF', () => {
    const metadata = { ...NO_METADATA, tags: { INAM: 'x' } };
    expect(planWav({ format: MONO, frameCount: (GIB4 - 38) / 2, metadata }).container).toBe('RF64');
  });

  test('markers past 2^32 frames are kept', () => {
    const markers = [5, GIB4 + 1].map((start, id) => ({ id, start, length: 3, label: `At ${start}`, note: 'n' }));
    const file = written(
      planWav({ format: newFormat('u8', 48000, 1), frameCount: GIB4 + 9, metadata: { ...NO_METADATA, markers } }),
    );
    expect(file.reopen().metadata.markers).toEqual(markers);
  });

  test.each([
    ['wrapped once', GIB4 + 1000, 1000, infoChunk({ INAM: 'End' })],
    ['wrapped twice', 2 * GIB4 + 1000, 1000, bytes()],
    ['wrapped to 0', GIB4, 0, bytes()],
    ['stuck at its largest', GIB4 + 1000, 0xffffffff, infoChunk({ INAM: 'End' })],
    ["left at SoX's placeholder", 3e9, 0x7ffff000, bytes()],
    ['stale and wrapped', GIB4 + 1000, 400, bytes()],
  ])('a RIFF size that is %s is put right', (_, dataBytes, declared, trailer) => {
    const file = sparseFile();
    file.sink.write(0, riff([formatChunk(), 'data', u32(declared)], { size: declared + 36 }));
    file.sink.write(44 + dataBytes - 2, bytes(u16(16384), trailer));
    const original = file.reopen();
    expect(original).toMatchObject({ layout: { frameCount: dataBytes / 2 }, lastSample: 0.5 });
    expect(original.layout.repairs).not.toEqual([]);
    expect(original.metadata.tags).toEqual(trailer.length ? { INAM: 'End' } : {});
    const plan = planWav({ ...original, ...original.layout, original, audioChanged: false });
    expect(plan.container).toBe(dataBytes < GIB4 ? 'RIFF' : 'RF64');
  });

  test('a huge unknown chunk is passed on by its place, and never read', () => {
    const file = sparseFile();
    file.sink.write(0, riff([formatChunk(), 'huge', u32(3e9)], { size: 3e9 + 46 }));
    file.sink.write(44 + 3e9, chunk('data', u16(1)));
    const original = file.reopen();
    expect(planWav({ format: MONO, frameCount: 0, original }).header).toContainEqual({ offset: 44, byteCount: 3e9 });
  });

  test('a take is readable after each write of its switch to RF64', () => {
    const header = takeHeader(MONO, Date.now());
    const [before, after] = [GIB4 / 2 - 48000, GIB4 / 2 + 48000];
    const file = sparseFile();
    for (const patch of [{ offset: 0, bytes: header.bytes }, ...checkpointPatches(header, before)]) {
      file.sink.write(patch.offset, patch.bytes);
    }
    file.resize(header.bytes.length + 2 * after);
    for (const patch of checkpointPatches(header, after)) {
      file.sink.write(patch.offset, patch.bytes);
      expect(file.reopen().layout.frameCount).toBe(after);
      for (const frameCount of framesByOthers(file.path)) expect(frameCount).toBeGreaterThanOrEqual(before);
    }
    expect(file.reopen().layout).toMatchObject({ container: 'RF64', repairs: [] });
    expect(framesByOthers(file.path)).toEqual([after, after]);
  });
});
