import { parseTime, type ParsedTime } from '../../api/time/time';
import { timecodeRateOf, timecodeSeconds, type TimecodeRate } from '../../api/time/timecode';
import type { TimeCell } from './list';
import { BARS, MAX_TIME_LENGTH, TIMECODE } from './time-shapes';

/** `1,234` and `1.234` are a little over one, or over a thousand. */
export const GROUP_OR_DECIMAL = /^[1-9]\d{0,2}([.,])\d{3}$/;

/** What the rest of the file has shown about how to read one time. */
export interface TimeContext {
  readonly sampleRate: number;
  readonly decimalMarks: ReadonlySet<string>;
  /** For timecode whose own unit gives no rate. */
  readonly rate: TimecodeRate;
  /** Logic divides a frame by 80, and Pro Tools by 100. */
  readonly subframesPerFrame: number;
}

/** The decimal marks that a file uses in numbers which can be read in only one way. */
export function decimalMarks(cells: readonly TimeCell[]): Set<string> {
  const plain = cells.map(({ text }) => text.slice(0, MAX_TIME_LENGTH)).filter((text) => !GROUP_OR_DECIMAL.test(text));
  return new Set(plain.flatMap((text) => /([.,])\d+$/.exec(text)?.[1] ?? []));
}

/** Like a typed time, but nobody is there to see a misreading, so what could mean two things is refused. */
export function parseCellTime({ text: cell, unit }: TimeCell, context: TimeContext): ParsedTime {
  if (cell.length > MAX_TIME_LENGTH) return { problem: 'That is not a time.' };
  const { sampleRate } = context;
  const text = cell.replace(/^-(?=0+(?:[.,]0*)?$)/, '');
  if (unit.kind === 'bars' || BARS.test(text)) {
    return {
      problem:
        'That counts bars and beats, and the file has no tempo map. Set the ruler to seconds or samples, and export again.',
    };
  }
  if (TIMECODE.test(text) || unit.kind === 'video') return parseVideoTime(text, unit.rate ?? context.rate, context);
  if (unit.kind === 'unknown' && !/^[\d:]+:\d\d[.,]\d{3}$/.test(text)) {
    return { problem: 'Its time format is not one that Riffle knows. Set the ruler to decimal, and export again.' };
  }
  if (/^\d+ ?s$/i.test(text) && unit.kind !== 'seconds') {
    return { problem: 'Write "sec" or "frames" after the number, since "s" could be either.' };
  }
  // Spreadsheets write very small and very large numbers with an exponent.
  const number = /^\d+(?:[.,]\d+)?e[-+]?\d+$/i.test(text) ? Number(text.replace(',', '.')).toFixed(9) : text;
  if (unit.kind === 'samples') {
    const ownRate = unit.sampleRate ?? sampleRate;
    const count = parseTime(number.replace(/^(\d+)[.,](?:0{1,2}|0{4,})$/, '$1'), sampleRate, 'frames');
    return 'problem' in count || text.includes(':') ? count : framesOf(count.frames / ownRate, sampleRate);
  }

  const mark = GROUP_OR_DECIMAL.exec(text)?.[1];
  if (mark && !context.decimalMarks.has(mark)) {
    if (context.decimalMarks.size > 0) {
      return {
        problem: `Other times have another decimal mark, so this "${mark}" could mean thousands. Remove or change it.`,
      };
    }
    if (unit.kind === 'milliseconds') {
      return { problem: `The "${mark}" could mean thousands or a fraction. Remove it, or add a fourth decimal.` };
    }
  }
  const suffix = /^[\d.,]+$/.test(number) ? SUFFIXES[unit.kind] : undefined;
  return parseTime(number.replace(/(?<=^\d+|[.,]\d+) ?s$/i, '') + (suffix ?? ''), sampleRate, 'seconds');
}

const SUFFIXES: Partial<Record<TimeCell['unit']['kind'], string>> = { milliseconds: 'ms', minutes: 'min' };

function framesOf(seconds: number, sampleRate: number): ParsedTime {
  const frames = Math.round(seconds * sampleRate);
  return Number.isSafeInteger(frames) ? { frames } : { problem: 'That time is too large.' };
}

/** Timecode, or where the rate is stated, minutes, seconds and frames as on a CD, or a count of frames. */
function parseVideoTime(text: string, stated: TimecodeRate, context: TimeContext): ParsedTime {
  if (/^\d+$/.test(text)) return framesOf(Number(text) / stated.framesPerSecond, context.sampleRate);
  const short = /^(\d+)[:;](\d\d?)[:;](\d{1,3})$/.exec(text)?.slice(1).map(Number);
  const long = TIMECODE.exec(text)
    ?.slice(1)
    .map((field) => Number(field ?? 0));
  const fields = short
    ? [Math.floor(short[0] / 60), short[0] % 60, short[1], short[2]]
    : long && [long[0], long[1], long[2], long[3] + long[4] / context.subframesPerFrame];
  if (!fields) return { problem: 'That is not a time in frames, such as 00:01:30:12.' };
  const rate = text.includes(';') ? timecodeRateOf(stated.framesPerSecond, true) : stated;
  const parsed = timecodeSeconds(fields, rate);
  return 'problem' in parsed ? parsed : framesOf(parsed.seconds, context.sampleRate);
}
