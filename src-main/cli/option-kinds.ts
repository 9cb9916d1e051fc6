// The kinds of value that an option can take, each with its parser.
import { parseRawFormat, type RawFormat } from '../api/raw-format';
import { parseTime } from '../api/time/time';
import { CODE_PAGES, codePageNamed, type CodePage } from '../core/code-pages';
import { suggestion } from '../core/suggestion';
import { usageError } from './usage-error';

/** An option with no `placeholder` is a switch. `flag` is the option as typed, and `position` its place. */
export interface Option<Value> {
  readonly placeholder?: string;
  readonly help: string;
  /** It may be given many times, and its value is then a list. */
  readonly repeats?: true;
  parse(text: string, flag: string, position: number): Value;
}

export const toggle = (help: string): Option<true> => ({ help, parse: () => true });

/** The number may be followed by its unit, as in `-3dB`. */
export function number(placeholder: string, [min, max]: [number, number], help: string, whole = false): Option<number> {
  const parse = (text: string, flag: string): number => {
    const digits = text
      .replace('−', '-')
      .replace(new RegExp(` ?${placeholder}$`, 'i'), '')
      .trim();
    const value = (whole ? /^\d+$/ : /^[-+]?(?:\d+[.,]?\d*|[.,]\d+)$/).test(digits)
      ? Number(digits.replace(',', '.'))
      : NaN;
    if (value >= min && value <= max) return value;
    throw usageError(`${flag} takes a ${whole ? 'whole ' : ''}number from ${min} to ${max}, not "${text}".`);
  };
  return { placeholder, help, parse };
}

export function choice<Word extends string>(placeholder: string, words: readonly Word[], help: string): Option<Word> {
  const parse = (text: string, flag: string): Word => {
    const word = words.find((each) => each === text.toLowerCase());
    if (word) return word;
    throw usageError(`${flag} takes one of ${words.join(', ')}, not "${text}".`);
  };
  return { placeholder, help: `${help}: ${words.join(', ')}`, parse };
}

export function timeInFrames(text: string, flag: string, sampleRate: number): number {
  const parsed = parseTime(text, sampleRate, 'seconds');
  if ('problem' in parsed) throw usageError(`${flag} "${text}": ${parsed.problem}`);
  return parsed.frames;
}

/** It stays text until the file's sample rate is known, but its form is checked before any file is touched. */
export function time(help: string): Option<string> {
  const parse = (text: string, flag: string): string => {
    timeInFrames(text, flag, 1);
    return text;
  };
  return { placeholder: 'T', help, parse };
}

/** A template for file names. It stays text, since only its command knows its fields. */
export const template = (help: string): Option<string> => ({ placeholder: 'TEMPLATE', help, parse: (text) => text });

export function path(help: string): Option<string> {
  const parse = (text: string, flag: string): string => {
    if (text === '') throw usageError(`${flag} needs the name of a file.`);
    return text;
  };
  return { placeholder: 'FILE', help, parse };
}

/** Channels are counted from 1 as typed, and from 0 in the result. */
export function channels(help: string): Option<'mono' | 'stereo' | readonly number[]> {
  const parse = (text: string, flag: string): 'mono' | 'stereo' | number[] => {
    const word = text.trim().toLowerCase();
    if (word === 'mono' || word === 'stereo') return word;
    return word.split(',').flatMap((item) => {
      const [first, last = first] = (/^\s*(\d{1,4})(?:-(\d{1,4}))?\s*$/.exec(item) ?? [])
        .slice(1)
        .filter(Boolean)
        .map(Number);
      if (first >= 1 && last >= first) return Array.from({ length: last - first + 1 }, (_, index) => first - 1 + index);
      throw usageError(
        `${flag} takes mono, stereo, or channels counted from 1, such as 2 or 1,3 or 3-6, not "${text}".`,
      );
    });
  };
  return { placeholder: 'LIST', help, parse };
}

export function codePage(help: string): Option<CodePage> {
  const parse = (text: string, flag: string): CodePage => {
    const named = codePageNamed(text);
    if (named) return named;
    const names = CODE_PAGES.map(({ name }) => name);
    const unicode = /^utf/i.test(text) ? ' Unicode is recognised without it.' : suggestion(text, names);
    throw usageError(`${flag} takes one of ${names.join(', ')}, not "${text}".${unicode}`);
  };
  return { placeholder: 'NAME', help, parse };
}

export function rawFormat(help: string): Option<RawFormat> {
  const parse = (text: string, flag: string): RawFormat => {
    const parsed = parseRawFormat(text);
    if ('problem' in parsed) throw usageError(`${flag} "${text}": ${parsed.problem}`);
    return parsed;
  };
  return { placeholder: 'FORMAT', help, parse };
}

export function namedText(help: string): Option<{ readonly name: string; readonly text: string }> & { repeats: true } {
  const parse = (given: string, flag: string): { name: string; text: string } => {
    const equals = given.indexOf('=');
    if (equals < 1) throw usageError(`${flag} takes a name and its text, as in ${flag} title=Dawn, not "${given}".`);
    return { name: given.slice(0, equals), text: given.slice(equals + 1) };
  };
  return { placeholder: 'NAME=TEXT', help, parse, repeats: true };
}

/** The text of an option whose place among the others matters. */
export interface Placed {
  readonly text: string;
  readonly position: number;
}

/** It stays text, since only the thread that loads the effects can check it. */
export function placed(placeholder: string, help: string): Option<Placed> {
  const parse = (text: string, flag: string, position: number): Placed => {
    if (text.trim() === '')
      throw usageError(`${flag} needs a value, as in "${flag} ${placeholder}". See "riffle effects".`);
    return { text, position };
  };
  return { placeholder, help, parse };
}
