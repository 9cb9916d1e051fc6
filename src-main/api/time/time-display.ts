// Shows and reads positions and lengths in the user's time format, which may go by the clock of the recording.
import { formatTime, parseTime, TIME_FORMATS, type ParsedTime, type TimeFormat } from './time';
import { formatTimecode, parseTimecode, timecodeSeconds, type TimecodeRate } from './timecode';

export const DISPLAY_FORMATS = [...TIME_FORMATS, 'timecode', 'timeOfDay'] as const;
export type DisplayFormat = (typeof DISPLAY_FORMATS)[number];

const SECONDS_PER_DAY = 86_400;
const TIME_OF_DAY = /^(\d\d?)[:h](\d\d)(?::(\d\d(?:[.,]\d*)?))?$/;

/** Where a file's first frame lies on the clocks. A file that does not say starts at midnight. */
export interface Clocks {
  /** In seconds from midnight. */
  readonly timeOfDay: number;
  /** How many times slower than life the file plays. */
  readonly timeExpansion: number;
  /** In seconds from 00:00:00:00. */
  readonly timecode: number;
}

export const FROM_MIDNIGHT: Clocks = { timeOfDay: 0, timeExpansion: 1, timecode: 0 };

export interface TimeDisplay {
  readonly format: DisplayFormat;
  readonly sampleRate: number;
  readonly frameCount: number;
  readonly clocks: Clocks;
  readonly timecodeRate: TimecodeRate;
}

/** The format that counts from the start of the file, for one that need not. */
export function elapsedFormat(format: DisplayFormat): TimeFormat {
  return format === 'timecode' || format === 'timeOfDay' ? 'clock' : format;
}

export function formatPosition(frame: number, display: TimeDisplay): string {
  const { format, sampleRate, clocks, timecodeRate } = display;
  if (format === 'timecode') return formatTimecode(clocks.timecode + frame / sampleRate, timecodeRate, sampleRate);
  if (format !== 'timeOfDay') return formatTime(frame, sampleRate, format);
  const milliseconds = Math.round(1000 * (clocks.timeOfDay + frame / sampleRate / clocks.timeExpansion));
  return formatTime(milliseconds % (1000 * SECONDS_PER_DAY), 1000, 'clock').padStart(12, '0');
}

export function formatLength(frames: number, { format, sampleRate, timecodeRate }: TimeDisplay): string {
  // Timecode wraps at 24 hours, which a length must not.
  const isTimecode = format === 'timecode' && frames < SECONDS_PER_DAY * sampleRate;
  return isTimecode
    ? formatTimecode(frames / sampleRate, timecodeRate, sampleRate)
    : formatTime(frames, sampleRate, elapsedFormat(format));
}

/** A time with a unit, such as "2 min" or "4410s", always counts from the start. */
function hasUnit(text: string): boolean {
  return /[a-z]\s*$/i.test(text);
}

export function parseLength(text: string, { format, sampleRate, timecodeRate }: TimeDisplay): ParsedTime {
  const timecode = format === 'timecode' && /^\s*\d+([:;.]\d+){3}\s*$/.test(text) && parseTimecode(text, timecodeRate);
  if (!timecode) return parseTime(text, sampleRate, elapsedFormat(format));
  return 'problem' in timecode ? timecode : { frames: Math.round(timecode.seconds * sampleRate) };
}

function parseTimeOfDay(text: string): { seconds: number } | { problem: string } {
  const [hours, minutes, seconds] = (TIME_OF_DAY.exec(text.normalize('NFKC').trim()) ?? [])
    .slice(1)
    .map((digits = '0') => Number(digits.replace(',', '.')));
  if (hours < 24 && minutes < 60 && seconds < 60) return { seconds: hours * 3600 + minutes * 60 + seconds };
  return { problem: 'That is not a time of day. Use the 24-hour clock, as in 22:15 or 22:15:06.5.' };
}

/** In a file of over a day, a clock time comes round more than once. The one nearest to `nearFrame` is taken. */
export function parsePosition(text: string, display: TimeDisplay, nearFrame: number): ParsedTime {
  const { format, sampleRate, frameCount, clocks, timecodeRate } = display;
  if (format === elapsedFormat(format) || hasUnit(text)) return parseTime(text, sampleRate, elapsedFormat(format));
  const isTimecode = format === 'timecode';
  const parsed = isTimecode ? parseTimecode(text, timecodeRate) : parseTimeOfDay(text);
  if ('problem' in parsed) return parsed;
  const timecodeDay = timecodeSeconds([24, 0, 0, 0], timecodeRate);
  const framesPerSecond = sampleRate * (isTimecode ? 1 : clocks.timeExpansion);
  const day = framesPerSecond * (isTimecode && 'seconds' in timecodeDay ? timecodeDay.seconds : SECONDS_PER_DAY);
  const offset = framesPerSecond * (parsed.seconds - (isTimecode ? clocks.timecode : clocks.timeOfDay));
  // The start as it is shown can be up to one video frame, or half a millisecond, before the first sample.
  const slack = isTimecode ? sampleRate / timecodeRate.framesPerSecond : framesPerSecond / 2000;
  const nearest = offset + day * Math.round((nearFrame - offset) / day);
  const inside = [nearest, nearest + day, nearest - day].find(
    (frame) => frame >= -slack && frame <= frameCount + slack,
  );
  const frame = inside ?? nearest;
  if (frame < -slack) return { problem: `The file starts at ${formatPosition(0, display)}.` };
  return { frames: Math.max(0, Math.round(frame)) };
}
