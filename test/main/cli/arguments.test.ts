import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseArguments } from '../../../src-main/cli/arguments';
import { COMMANDS } from '../../../src-main/cli/syntax';
import { ROOT } from './program';

const parse = (line) => parseArguments(line.split(' '));

test.each([
  ['convert a b --gain -3', { gain: -3 }],
  ['convert --gain=-3 a b', { gain: -3 }],
  ['convert a --gain −1,5dB b', { gain: -1.5 }],
  ['convert a b --loudness -16LUFS --rate 44100', { loudness: -16, rate: 44100 }],
  ['convert a b --encoding S24 --plain --start 1:30.5', { encoding: 's24', plain: true, start: '1:30.5' }],
])('%s is understood', (line, options) => {
  expect(parse(line).invocation).toEqual({ command: 'convert', operands: ['a', 'b'], options });
});

test('after --, a dash starts a name', () => {
  expect(parse('info -- --help').invocation.operands).toEqual(['--help']);
});

test.each([
  ['--help', { kind: 'help' }],
  ['split a -h', { kind: 'help', command: 'split' }],
  ['help stats', { kind: 'help', command: 'stats' }],
  ['--version', { kind: 'version' }],
])('%s asks for %o', (line, request) => expect(parse(line)).toEqual(request));

test.each([
  ['covnert a b', /neither a command nor a file. Did you mean "convert"/],
  ['constructor', /neither a command nor a file. See/],
  ['--verison', /Unknown option --verison. Did you mean "--version"/],
  ['--json info a', /command comes first/],
  ['info', /FILE is missing/],
  ['convert a', /OUT is missing/],
  ['info a b', /"b" is one name too many/],
  ['info -', /standard input/],
  ['info a --force', /Unknown option --force for info/],
  ['info a --json=no', /takes no value/],
  ['convert a b --normalise -1', /Did you mean "--normalize"/],
  ['convert a b -force', /Unknown option -force.*"--force"/],
  ['convert a b --gain', /needs a value/],
  ['convert a b --gain --force', /needs a value/],
  ['convert a b --gain 1 --gain 2', /given twice/],
  ['convert a b --gain=', /number from -96 to 96/],
  ['convert a b --gain 0x10', /number from -96 to 96/],
  ['convert a b --loudness 16', /number from -70 to 0/],
  ['convert a b --rate 44.1', /whole number from 1000/],
  ['convert a b --encoding s12', /one of u8, s16/],
  ['convert a b --start -1', /--start "-1": A time cannot be negative/],
])('%s is wrong usage', (line, message) => {
  expect(() => parse(line)).toThrow(
    expect.objectContaining({ code: 'usage', message: expect.stringMatching(message) }),
  );
});

test('the manual names every option', () => {
  const manual = readFileSync(join(ROOT, 'docs/command-line.md'), 'utf8');
  const names = Object.values(COMMANDS).flatMap(({ options }) => Object.keys(options));
  expect(names.filter((name) => !manual.includes(`\`--${name}`))).toEqual([]);
});
