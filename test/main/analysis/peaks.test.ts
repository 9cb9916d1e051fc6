import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PeakColumns } from '../../../src-main/analysis/peak-columns';
import { PeakPyramid } from '../../../src-main/analysis/peak-pyramid';
import { estimatePeaks, scanTile } from '../../../src-main/analysis/peak-scan';
import type { AudioReader } from '../../../src-main/core/audio';
import { generate, noise, strictReader } from '../../support/signals';

function scanned(audio: AudioReader, raw?: Parameters<typeof scanTile>[3]) {
  const pyramid = new PeakPyramid(audio);
  for (let tile = pyramid.tileCount - 1; tile >= 0; tile--) scanTile(pyramid, tile, audio, raw);
  return pyramid;
}

function query(pyramid: PeakPyramid, start: number, end: number, channel = 0, edges?: AudioReader) {
  const columns = new PeakColumns({ firstChannel: channel, channelCount: 1, columnCount: 1 });
  pyramid.addTo(columns, 0, start, end, edges);
  const { min, max, rms, exact } = columns.view();
  return { min: min[0], max: max[0], rms: rms[0], exact };
}

describe.each([1, 2, 5])('a pyramid of %i channels', (channelCount) => {
  const frameCount = 140_013;
  // Rare, tall peaks, so that a bucket too many or too few changes the answer.
  const samples = noise(frameCount * channelCount).map((x, at) => x * (at / (frameCount * channelCount)) ** 2);
  const audio = strictReader(samples, channelCount, 48_000);
  const plain = (start: number, end: number, channel: number) => {
    let [min, max, squares] = [Infinity, -Infinity, 0];
    for (let frame = start; frame < end; frame++) {
      const x = samples[frame * channelCount + channel];
      min = Math.min(min, x);
      max = Math.max(max, x);
      squares += x * x;
    }
    return { min, max, rms: expect.closeTo(Math.sqrt(squares / (end - start)), 5), exact: true };
  };
  const ranges = fc
    .tuple(fc.nat(frameCount - 1), fc.oneof(fc.nat(200), fc.nat(frameCount)), fc.nat(channelCount - 1))
    .map(([start, length, channel]) => [start, Math.min(frameCount, start + length + 1), channel]);

  test('matches a plain loop over any range when it may read the edges', () => {
    const pyramid = scanned(audio);
    fc.assert(
      fc.property(ranges, ([start, end, channel]) => {
        expect(query(pyramid, start, end, channel, audio)).toEqual(plain(start, end, channel));
      }),
      { seed: 1, numRuns: 150, examples: [[[0, frameCount, 0]], [[65_536, 131_072, 0]]] },
    );
  });

  test('otherwise widens its extremes to whole buckets', () => {
    const pyramid = scanned(audio);
    const size = pyramid.bucketFrames;
    fc.assert(
      fc.property(ranges, ([start, end, channel]) => {
        const { min, max } = plain(start - (start % size), Math.min(frameCount, Math.ceil(end / size) * size), channel);
        expect(query(pyramid, start, end, channel)).toMatchObject({ min, max });
      }),
      { seed: 2, numRuns: 100 },
    );
  });

  test.each([
    ['s16', 2],
    ['s24', 3],
  ] as const)('is the same from %s bytes as from samples', (encoding, width) => {
    const bytes = Buffer.from(noise(70_001 * channelCount * width, 2, 128).map(Math.floor));
    const decoded = generate(
      70_001,
      channelCount,
      48_000,
      (frame, channel) => bytes.readIntLE((frame * channelCount + channel) * width, width) / 2 ** (8 * width - 1),
    );
    const frameBytes = channelCount * width;
    const fast = scanned(decoded, {
      encoding,
      readBytes: (start, count, target) => target.set(bytes.subarray(start * frameBytes, (start + count) * frameBytes)),
    });
    expect(Buffer.compare(Buffer.concat(fast.toParts()), Buffer.concat(scanned(decoded).toParts()))).toBe(0);
  });
});

function fromBytes(shape: PeakPyramid['shape'], bytes: Uint8Array) {
  return PeakPyramid.load(
    shape,
    ([head, body]) => Buffer.from(bytes).copy(head) + Buffer.from(bytes.subarray(head.length)).copy(body),
  );
}

test('a tile is blank, then estimated, then exact, for every holder of the buffer', () => {
  const audio = generate(200_000, 1, 48_000, (frame) => (frame === 70_000 ? 1 : 0.5 * (-1) ** frame));
  const writer = new PeakPyramid(audio);
  const reader = new PeakPyramid(audio, writer.buffer);
  expect(query(reader, 0, 200_000)).toEqual({ min: 0, max: 0, rms: 0, exact: false });
  estimatePeaks(writer, audio);
  expect(query(reader, 0, 200_000)).toEqual({ min: -0.5, max: 0.5, rms: 0.5, exact: false });
  scanTile(writer, 1, audio);
  expect([0, 1, 2].map((tile) => reader.isTileDone(tile))).toEqual([false, true, false]);
  expect(query(reader, 66_000, 80_000)).toMatchObject({ max: 1, exact: true });
  expect(query(reader, 0, 200_000)).toMatchObject({ max: 1, exact: false });
  expect(reader.isComplete()).toBe(false);
  for (const tile of [3, 0, 2]) scanTile(writer, tile, audio);
  expect(reader.isComplete()).toBe(true);
});

test.each([
  [0.5, false],
  [NaN, true],
  [-Infinity, true],
])('a scan of float bytes with %f reports %s', (value, reported) => {
  const bytes = new Uint8Array(new Float32Array(256).fill(value, 100, 101).buffer);
  const audio = generate(256, 1, 8000, () => 0);
  const raw = {
    encoding: 'f32',
    readBytes: (_start: number, _count: number, target: Uint8Array) => target.set(bytes),
  } as const;
  expect(scanTile(new PeakPyramid(audio), 0, audio, raw)).toBe(reported);
});

test('a column joins samples and silence, and one with nothing is 0', () => {
  const columns = new PeakColumns({ firstChannel: 1, channelCount: 1, columnCount: 2 });
  columns.addSamples(0, Float32Array.of(9, 9, 9, 0.5, 9, 9), 2, 1, 2);
  columns.addSilence(0, 3);
  expect(columns.view()).toEqual({
    min: Float32Array.of(0, 0),
    max: Float32Array.of(0.5, 0),
    rms: Float32Array.of(0.25, 0),
    exact: true,
  });
});

test('an hour of 24-bit stereo takes under 2% of its file, and no length takes over 22 MB', () => {
  const bytesFor = (hours: number, channelCount = 2) =>
    new PeakPyramid({ sampleRate: 48_000, channelCount, frameCount: hours * 3600 * 48_000 }).buffer.byteLength;
  expect(bytesFor(1)).toBeLessThan(0.02 * 3600 * 48_000 * 6);
  for (const bytes of [bytesFor(10), bytesFor(100), bytesFor(10, 8)]) expect(bytes).toBeLessThan(22e6);
});

test('the estimate of ten hours reads under a minute of audio', () => {
  let framesRead = 0;
  const audio: AudioReader = {
    sampleRate: 48_000,
    channelCount: 1,
    frameCount: 36_000 * 48_000,
    read: (_start, count) => void (framesRead += count),
  };
  estimatePeaks(new PeakPyramid(audio), audio);
  expect(framesRead).toBeLessThan(60 * 48_000);
});

test('empty audio is complete at once', () => {
  expect(new PeakPyramid({ sampleRate: 8000, channelCount: 2, frameCount: 0 }).isComplete()).toBe(true);
});

describe('stored peaks', () => {
  const shape = { sampleRate: 8000, channelCount: 1, frameCount: 4 };
  const version1 = Buffer.from(
    '388baa0909c01e6f3040c59d7e9ef52760b32d7b0100000000000000' +
      '000000bf0000003f0000803f000000bf0000003f0000803f000000bf0000003f0000803f000000000000000000000000',
    'hex',
  );

  test('of version 1 still open', () => {
    expect(query(fromBytes(shape, version1)!, 0, 4)).toEqual({
      min: -0.5,
      max: 0.5,
      rms: 0.5,
      exact: true,
    });
  });

  test('are refused when cut short, altered at any byte, or made for other audio', () => {
    for (let at = 0; at < version1.length; at++) {
      expect(fromBytes(shape, version1.subarray(0, at))).toBeNull();
      expect(
        fromBytes(
          shape,
          version1.map((byte, index) => (index === at ? byte ^ 1 : byte)),
        ),
      ).toBeNull();
    }
    expect(fromBytes({ ...shape, frameCount: 5 }, version1)).toBeNull();
  });

  test('keep a scan that was half done', () => {
    const audio = strictReader(noise(100_000), 1, 8000);
    const pyramid = new PeakPyramid(audio);
    scanTile(pyramid, 1, audio);
    const restored = fromBytes(audio, Buffer.concat(pyramid.toParts()))!;
    expect([restored.isTileDone(0), restored.isTileDone(1)]).toEqual([false, true]);
    expect(query(restored, 70_000, 90_000)).toEqual(query(pyramid, 70_000, 90_000));
  });
});
