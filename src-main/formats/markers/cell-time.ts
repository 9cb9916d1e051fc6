import { parseTime, type ParsedTime } from '../../api/time';
import type { TimeUnit } from './columns';

/** `1,234` and `1.234` are a little over one, or over a thousand. */
const GROUP_OR_DECIMAL = /^[1-9]\d{0,2}([.,])\d{3}$/;

/** The decimal marks that a file uses in numbers which can be read in only one way. */
export function decimalMarks(cells: readonly string[]): Set<string> {
  const plain = cells.map((cell) => cell.trim()).filter((cell) => !GROUP_OR_DECIMAL.test(cell));
  return new Set(plain.flatMap((cell) => /([.,])\d+$/.exec(cell)?.[1] ?? []));
}

/** Like a typed time, but nobody is there to see a misreading, so what could mean two things is refused. */
export function parseCellTime(cell: string, unit: TimeUnit, sampleRate: number, marks: Set<string>): ParsedTime {
  const text = cell.trim().replace(/^-(?=0+(?:[.,]0*)?$)/, '');
  if (text.length > 64) return { problem: 'That is not a time.' };
  if (/^\d+ ?s$/i.test(text))
    return { problem: 'Write "sec" or "frames" after the number, since "s" could be either.' };
  if (unit === 'frames') return parseTime(text.replace(/^(\d+)[.,]0{1,2}$/, '$1'), sampleRate, 'frames');

  const mark = GROUP_OR_DECIMAL.exec(text)?.[1];
  if (mark && marks.size > 0 && !marks.has(mark)) {
    return {
      problem: `Other times have another decimal mark, so this "${mark}" could mean thousands. Remove or change it.`,
    };
  }
  // Spreadsheets write very small numbers with an exponent.
  const number = /^\d+(?:[.,]\d+)?e[-+]?\d+$/i.test(text) ? Number(text.replace(',', '.')).toFixed(9) : text;
  const suffix = unit === 'milliseconds' && /^[\d.,]+$/.test(number) ? 'ms' : '';
  return parseTime(number.replace(/(?<=[.,]\d+) ?s$/i, '') + suffix, sampleRate, 'seconds');
}
