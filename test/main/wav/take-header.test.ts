import { expect, test } from 'vitest';
import { MemorySink } from '../../../src-main/wav/bytes';
import { newFormat } from '../../../src-main/wav/format';
import { checkpointPatches, takeHeader, takeHeaderOf, takeTrailer } from '../../../src-main/wav/take-header';
import { temporaryFile } from '../../support/temporary';
import { decodeWithFfmpeg, decodeWithSox, probe } from '../../support/tools';
import { buildWav, chunksOf, integers, u32 } from '../../support/wav-builder';
import { levels, open } from './open';

const STARTED_AT = new Date(2024, 1, 9, 1, 2, 3, 500);
const SAMPLES = [1, -2, 3, -4, 5];

function recording() {
  const header = takeHeader(newFormat('s24', 48000, 1), STARTED_AT.getTime());
  const sink = new MemorySink();
  sink.write(0, header.bytes);
  sink.write(header.bytes.length, integers(3, SAMPLES));
  return { header, sink };
}

test.each(['s16', 's24', 'f32'] as const)('a new %s take is a valid empty file with its date and time', (encoding) => {
  const header = takeHeader(newFormat(encoding, 48000, 2), STARTED_AT.getTime());
  const { source, layout, metadata } = open(header.bytes);
  expect(chunksOf(header.bytes)[0]).toEqual({ id: 'JUNK', body: Buffer.alloc(28) });
  expect(layout).toMatchObject({ frameCount: 0, repairs: [] });
  expect(metadata).toMatchObject({
    broadcast: { originationDate: '2024-02-09', originationTime: '01:02:03' },
    timeReference: 3723.5 * 48000,
  });
  expect(takeHeaderOf(source, layout)).toEqual(header);
});

test('a kill between the writes of a checkpoint leaves the audio of the one before', () => {
  const { header, sink } = recording();
  for (const patch of checkpointPatches(header, 2)) sink.write(patch.offset, patch.bytes);
  for (const patch of checkpointPatches(header, 5)) {
    sink.write(patch.offset, patch.bytes);
    expect([SAMPLES.slice(0, 2), SAMPLES]).toContainEqual(levels(sink.bytes(), 24));
    expect(decodeWithSox(temporaryFile(sink.bytes()))).toEqual(open(sink.bytes()).samples());
  }
  expect(levels(sink.bytes(), 24)).toEqual(SAMPLES);
});

test('a finished take is strictly valid, with its markers', () => {
  const { header, sink } = recording();
  const trailer = takeTrailer(header, 5, [{ id: 1, start: 4, length: 0, label: 'Gap', note: '' }]);
  sink.write(sink.bytes().length, trailer);
  for (const patch of checkpointPatches(header, 5, trailer.length)) sink.write(patch.offset, patch.bytes);
  expect(chunksOf(sink.bytes())).toContainEqual({ id: 'fact', body: u32(5) });
  const path = temporaryFile(sink.bytes());
  expect(Array.from(decodeWithFfmpeg(path), (sample) => sample * 2 ** 23)).toEqual(SAMPLES);
  expect(probe(path).chapters).toEqual([{ start: 4, title: 'Gap' }]);
});

test('a file with no room for ds64 is never patched as a take', () => {
  const { source, layout } = open(buildWav());
  expect(() => takeHeaderOf(source, layout)).toThrow('no longer that of a take');
});
