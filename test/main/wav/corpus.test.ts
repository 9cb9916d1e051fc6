import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { WavError } from '../../../src-main/wav/error';
import { isHealthy } from '../../../src-main/wav/layout';
import { withTag } from '../../../src-main/wav/metadata/fields';
import { open, resave } from './open';

interface Entry {
  file: string;
  expect: 'open' | 'refuse' | 'either';
  codec: string;
  channels: number;
  sampleRate: number;
  frames: number | null;
  fact_frames?: number;
  sha256_f32: string | null;
  sha256_f32_fact?: string;
}

const folder = process.env.WAV_CORPUS;
const entries: Entry[] = folder ? JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8')) : [];
const load = (file: string) => readFileSync(join(folder ?? '', file));
const hash = (samples: Float64Array) => createHash('sha256').update(Float32Array.from(samples)).digest('hex');
const audioBytes = (file: Buffer) => {
  const { dataOffset, dataByteCount } = open(file).layout;
  return file.subarray(dataOffset, dataOffset + dataByteCount);
};

describe.skipIf(!folder)('the public corpus', () => {
  // The manifest allows a refusal of this one, whose ADPCM blocks of 2 bytes could hold no audio. All other such files open.
  const isRefused = (entry: Entry) => entry.expect === 'refuse' || entry.file.includes('unsupported_subformat_guid');
  const openable = entries.filter((entry) => !isRefused(entry));

  test.each(entries.filter(isRefused))('$file is refused', ({ file }) => {
    expect(() => open(load(file))).toThrow(WavError);
  });

  test.each(openable.filter((entry) => entry.codec !== 'mp3'))('$file decodes as the manifest says', (entry) => {
    const { layout, samples } = open(load(entry.file));
    expect(layout.format).toMatchObject({ channelCount: entry.channels, sampleRate: entry.sampleRate });
    if (entry.sha256_f32 === null) return expect(layout.repairs).not.toEqual([]);
    expect(layout.frameCount).toBe(entry.fact_frames ?? entry.frames);
    expect(hash(samples())).toBe(entry.sha256_f32_fact ?? entry.sha256_f32);
  });

  test.each(openable)('$file saves the same if healthy, and mended if not', ({ file }) => {
    const before = open(load(file));
    const saved = resave(load(file));
    if (isHealthy(before.layout)) return expect(saved.equals(load(file))).toBe(true);
    const after = open(saved);
    expect(after.layout.repairs).toEqual([]);
    expect(after.metadata).toEqual(before.metadata);
    expect(hash(after.samples())).toBe(hash(before.samples()));
  });

  test.each(openable)('$file takes a new title, and nothing else changes', ({ file }) => {
    const before = open(load(file));
    const saved = resave(load(file), (metadata) => withTag(metadata, 'INAM', 'Überschrift 題'));
    expect(open(saved).metadata).toEqual({
      ...before.metadata,
      tags: { ...before.metadata.tags, INAM: 'Überschrift 題' },
    });
    const { lowAligned, bigEndian } = before.layout.format;
    if (lowAligned || bigEndian) expect(hash(open(saved).samples())).toBe(hash(before.samples()));
    else expect(audioBytes(saved).equals(audioBytes(load(file)))).toBe(true);
  });

  test('markers, regions and loops from real editors and recorders are read', () => {
    const metadata = (file: string) => open(load(file)).metadata;
    expect(metadata('wavinfo/STE-000.wav').markers[0]).toMatchObject({ start: 29616, label: '01' });
    expect(metadata('wavinfo/izotoperx_cues_test.wav').markers[1]).toMatchObject({ start: 5000, length: 5000 });
    expect(metadata('rochars-wavefile/Audacity-16bit-17-MARKERS.wav').markers).toHaveLength(17);
    expect(metadata('rochars-wavefile/smpl_cue.wav').loops).toMatchObject([{ start: 176400, end: 352800 }]);
  });
});
