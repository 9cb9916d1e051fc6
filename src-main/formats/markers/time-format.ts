import { timecodeRateOf, type TimecodeRate } from '../../api/time/timecode';
import type { TimeUnit } from './list';

/** Finds a rate such as Audition's "29.97 fps drop" or Pro Tools' "29.97 Drop Frame". */
export function frameRateIn(text: string): TimecodeRate | undefined {
  const short = text.slice(0, 64);
  const figure = /(?<![\d.,])(\d{1,3}(?:[.,]\d{1,6})?) ?(?:fps|frame|(?:non.?)?drop|n?df\b)/i.exec(short)?.[1];
  const rate = Number(figure?.replace(',', '.'));
  return rate >= 1 ? timecodeRateOf(rate, /(?<!non.?)drop|(?<!n)df\b/i.test(short)) : undefined;
}

/** Reads a value of Audition's Time Format column, such as "decimal", "48000 Hz" or "75 fps". */
export function unitOfTimeFormat(cell: string): TimeUnit {
  const text = cell.trim().slice(0, 64);
  if (/^(?:d[eé][cz]imal.*|seconds)?$/i.test(text)) return { kind: 'seconds' };
  if (/\bbars?\b|beat|bpm|takt|\d\/\d/i.test(text)) return { kind: 'bars' };
  const rate = frameRateIn(text);
  if (rate) return { kind: 'video', rate };
  if (/compact dis[ck]|^cd\b/i.test(text)) return { kind: 'video', rate: timecodeRateOf(75, false) };
  const [, figure = '', kilo] = /(\d[\d.,]*) ?(k?)Hz/i.exec(text) ?? [];
  const sampleRate = kilo ? 1000 * Number(figure.replace(',', '.')) : Number(figure.replace(/[.,](?=\d{3}$)/, ''));
  if (sampleRate >= 1) return { kind: 'samples', sampleRate };
  return { kind: /^samples?$/i.test(text) ? 'samples' : 'unknown' };
}
