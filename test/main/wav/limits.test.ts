import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { beforeAll, expect, test } from 'vitest';
import { kernels } from '../../../scripts/build-kernels.js';
import { newFormat } from '../../../src-main/wav/format';
import { NO_METADATA } from '../../../src-main/wav/metadata/model';
import { planWav } from '../../../src-main/wav/plan';
import { temporaryFile } from '../../support/temporary';
import { run } from '../../support/tools';
import { buildWav, type Bytes, bytes, chunk, u32 } from '../../support/wav-builder';
import { id3Tag } from '../../support/wav-containers';
import { write } from './open';

const FORMAT = newFormat('s16', 8000, 1);
let script: string;

beforeAll(async () => {
  const outDir = mkdtempSync(join(tmpdir(), 'riffle-limits-'));
  const ssr = fileURLToPath(new URL('open-capped.ts', import.meta.url));
  const output = { format: 'cjs', entryFileNames: 'open.cjs' } as const;
  await build({
    configFile: false,
    logLevel: 'error',
    plugins: [kernels()],
    ssr: { noExternal: true },
    build: { ssr, outDir, rolldownOptions: { output } },
  });
  script = join(outDir, 'open.cjs');
  return () => rmSync(outDir, { recursive: true });
});

function openCapped(file: Buffer): { message: string; cpuSeconds: number; bufferBytes: number } {
  return JSON.parse(run(process.execPath, ['--max-old-space-size=256', script, temporaryFile(file)]).stdout.toString());
}

const wav = (...after: Bytes[]) => buildWav({ samples: [1, 2], after });
const repeated = (count: number, item: Buffer) => Buffer.alloc(count * item.length, item);
const markers = (count: number, label: string) => ({
  ...NO_METADATA,
  markers: Array.from({ length: count }, (_, id) => ({ id, start: 0, length: 1, label, note: label })),
});

test.each([
  ['1,024 channels', () => buildWav({ channels: 65535 })],
  ['10 MHz for the sample rate', () => buildWav({ sampleRate: 0xffffffff })],
  ['10,000 chunks', () => wav(repeated(2e6, chunk('abcd')))],
  ['10,000 chunks', () => buildWav({ after: [repeated(1e5, chunk('abcd', 'x'))] })],
  ['32 MiB of metadata', () => wav(repeated(3, chunk('iXML', Buffer.alloc(12e6))))],
  ['100,000 markers', () => wav(chunk('cue ', u32(1e6), Buffer.alloc(24e6)))],
  ['100,000 markers', () => wav(repeated(12, chunk('cue ', u32(1e5), Buffer.alloc(24e5))))],
  ['100,000 markers', () => wav(chunk('LIST', 'adtl', repeated(2e6, chunk('labl', u32(1)))))],
  ['100,000 sampler loops', () => wav(chunk('smpl', Buffer.alloc(28), u32(1e6, 0), Buffer.alloc(24e6)))],
  ['10,000 tags', () => wav(chunk('LIST', 'INFO', repeated(3e6, chunk('INAM'))))],
])('a file past %s is refused by that name, in a second of work and a 256 MB heap', (limit, make) => {
  const { message, cpuSeconds } = openCapped(make());
  expect(message).toContain(`"big.wav" is past Riffle's limit of ${limit}.`);
  expect(cpuSeconds).toBeLessThan(1);
});

test('a file at the limit on markers opens in that heap', () => {
  expect(openCapped(write({ format: FORMAT, metadata: markers(100_000, 'A marker') }, [0])).message).toBe(
    '100000 markers',
  );
});

test.each([
  ['counts and sizes that are not true', () => wav(chunk('cue ', u32(0xffffffff)), 'bext', u32(0xfffffff0), 'x')],
  ['a picture larger than the limit on metadata', () => wav(chunk('id3 ', id3Tag([['APIC', Buffer.alloc(34e6)]])))],
  ['a megabyte of false headers', () => bytes(buildWav(), repeated(2e5, bytes('LIST', u32(0), [0])))],
])('a file with %s opens with little memory', (_, make) => {
  const { message, bufferBytes } = openCapped(make());
  expect(message).toMatch(/^0 markers$|10,000 chunks/);
  expect(bufferBytes).toBeLessThan(8e6);
});

test('a file that could not be opened again is not written', () => {
  const plan =
    (metadata = NO_METADATA, format = FORMAT) =>
    () =>
      planWav({ format, frameCount: 1, metadata });
  expect(plan(markers(100_001, ''))).toThrow('100,000 markers');
  expect(plan(markers(300, 'x'.repeat(60_000)))).toThrow('32 MiB');
  expect(plan(NO_METADATA, newFormat('s16', 8000, 2000))).toThrow('1,024 channels');
});
