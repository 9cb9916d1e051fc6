import { posix, win32 } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  DEFAULT_REGION_TEMPLATE,
  distinctFileNames,
  regionFileNames,
  safeFileName,
} from '../../../src-main/core/file-name';

test.each([
  ['Café 録音', 'Café 録音.wav'],
  ['../../etc/passwd', '_.._etc_passwd.wav'],
  ['C:\\a|b?', 'C__a_b_.wav'],
  ['CON', 'CON_.wav'],
  ['lpt1.old', 'lpt1_.old.wav'],
  ['console', 'console.wav'],
  ['..', 'untitled.wav'],
  ['-rf end. ', 'rf end.wav'],
  ['a\nb\x1b\u202ec', 'a bc.wav'],
])('%j becomes %j', (stem, name) => expect(safeFileName(stem, 'wav')).toBe(name));

test('a long name is cut between characters, and keeps its suffix', () => {
  expect(safeFileName('😀'.repeat(200), 'wav', ' (2)')).toBe(`${'😀'.repeat(48)} (2).wav`);
});

test('names that differ only in case or in how an accent is stored are told apart', () => {
  expect(distinctFileNames(['é', 'É', 'e\u0301', 'é (2)'], 'wav')).toEqual([
    'é.wav',
    'É (2).wav',
    'é (3).wav',
    'é (2) (2).wav',
  ]);
});

test('any labels give distinct names that stay in the folder on every system', () => {
  const piece = fc.oneof(fc.constantFrom('.', '/', '\\', ' ', 'nul', 'A', 'a', ':'), fc.string({ unit: 'binary' }));
  const law = fc.property(fc.array(fc.array(piece).map((pieces) => pieces.join(''))), (labels) => {
    const names = distinctFileNames(labels, 'wav');
    expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(labels.length);
    for (const name of names) {
      expect([posix.basename(name), win32.basename(name)]).toEqual([name, name]);
      expect(name).not.toMatch(/^[-. ]|^nul *\.|[<>:"|?*\p{Cc}]/u);
      expect(Buffer.byteLength(name)).toBeLessThanOrEqual(255);
    }
  });
  fc.assert(law, { seed: 1 });
});

const regions = [
  { start: 3_690_500, length: 500, label: 'Owl {n}' },
  { start: 0, length: 1000, label: '' },
];
const named = (template, list = regions) =>
  regionFileNames({ template, name: 'wood', extension: 'wav', sampleRate: 1000, regions: list });

test.each([
  [DEFAULT_REGION_TEMPLATE, ['wood-01-Owl {n}.wav', 'wood-02.wav']],
  ['{Label}.WAV', ['Owl {n}.wav', '02.wav']],
  ['{start} {end}', ['01h01m30.500s 01h01m31.000s.wav', '00h00m00.000s 00h00m01.000s.wav']],
  ['clip', ['clip.wav', 'clip (2).wav']],
])('the template %s is filled in', (template, names) => expect(named(template)).toEqual(names));

test.each([
  ['{title}', /unknown field \{title\}.*\{name\}, \{label\}, \{n\}/],
  ['{constructor}', /unknown field/],
  ['{n', /without its partner/],
  [' ', /is empty/],
])('the template "%s" is refused, even with no regions', (template, reason) => {
  expect(() => named(template, [])).toThrow(reason);
});
