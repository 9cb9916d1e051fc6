export const TIME_FORMATS = ['clock', 'seconds', 'frames'] as const;
export type TimeFormat = (typeof TIME_FORMATS)[number];

/** `problem` is a sentence to show beside the field. */
export type ParsedTime = { readonly frames: number } | { readonly problem: string };

const padded = (value: number, width: number): string => String(value).padStart(width, '0');

/** `0:01:30.500`, `90.500` or `3991050`. The first two are rounded to the nearest millisecond. */
export function formatTime(frames: number, sampleRate: number, format: TimeFormat): string {
  if (format === 'frames') return String(Math.round(frames));
  const milliseconds = Math.round((Math.abs(frames) * 1000) / sampleRate);
  const sign = frames < 0 && milliseconds > 0 ? '-' : '';
  const seconds = Math.floor(milliseconds / 1000);
  const fraction = padded(milliseconds % 1000, 3);
  if (format === 'seconds') return `${sign}${seconds}.${fraction}`;
  const minutes = Math.floor(seconds / 60);
  return `${sign}${Math.floor(minutes / 60)}:${padded(minutes % 60, 2)}:${padded(seconds % 60, 2)}.${fraction}`;
}

const DECIMAL = String.raw`(\d+(?:[.,]\d*)?|[.,]\d+)`;
const CLOCK = new RegExp(String.raw`^(?:(\d+):)?(\d*):${DECIMAL}$`);
const PLAIN = new RegExp(`^${DECIMAL}$`);
const FRAME_COUNT = /^([\d.,]+)(?:s|f|frames?|samples?)$/;
const GROUPED_WHOLE = /^[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*$/;
const GROUPED_DECIMAL = /^([1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)(?!\2)[.,](\d+)$/;
/** A bare `s` means seconds only after hours or minutes, since `FRAME_COUNT` is tried first. */
const WITH_UNITS = new RegExp(
  `^(?:${DECIMAL}(?:h|hrs?|hours?))?(?:${DECIMAL}(?:m|mins?|minutes?))?` +
    `(?:${DECIMAL}(?:s|secs?|seconds?))?(?:${DECIMAL}ms)?$`,
);

const NOT_A_TIME = { problem: 'That is not a time. Use seconds (90), a clock time (1:30.5) or frames (4410s).' };

/**
 * Reads what people type: `1:30`, `1,5`, `2 min`, or `4410s` for frames. `format` only decides whether a bare number
 * counts frames or seconds.
 */
export function parseTime(text: string, sampleRate: number, format: TimeFormat): ParsedTime {
  const typed = withoutSpaces(text.normalize('NFKC').toLowerCase()).replace(/^\+/, '');
  if (typed === '') return { problem: 'Enter a time, such as 90 or 1:30.5.' };
  if (/^[-−–][\d.,:]/.test(typed)) return { problem: 'A time cannot be negative.' };

  const count = FRAME_COUNT.exec(typed)?.[1] ?? (format === 'frames' && /^[\d.,]+$/.test(typed) ? typed : undefined);
  if (count !== undefined) return parseFrameCount(count);
  const seconds = parseSeconds(typed);
  return typeof seconds === 'number' ? countable(Math.round(seconds * sampleRate)) : seconds;
}

/** A space between digits stays, and so is refused, unless it groups thousands: `1 30` is not 130. */
function withoutSpaces(text: string): string {
  return text
    .replace(/\p{Cf}/gu, '')
    .replace(/\s+/g, ' ')
    .replace(/(?<=\d)[ '’_](?=\d{3}(?!\d))/g, '')
    .replace(/(?<!\d) | (?!\d)/g, '');
}

function parseFrameCount(digits: string): ParsedTime {
  if (/^\d+$/.test(digits) || GROUPED_WHOLE.test(digits)) return countable(Number(digits.replace(/[.,]/g, '')));
  return PLAIN.test(digits)
    ? { problem: 'Frames are whole numbers. For seconds, write 1.5 sec or 0:01.5.' }
    : NOT_A_TIME;
}

function parseSeconds(typed: string): number | { problem: string } {
  if (PLAIN.test(typed)) return decimal(typed);
  const grouped = GROUPED_DECIMAL.exec(typed);
  if (grouped) return Number(`${grouped[1].replace(/[.,]/g, '')}.${grouped[3]}`);

  const clock = CLOCK.exec(typed);
  if (clock) {
    const [hours, minutes, seconds] = clock.slice(1).map(decimal);
    if (seconds >= 60) return { problem: 'The seconds after a colon must be below 60.' };
    if (clock[1] !== undefined && minutes >= 60) return { problem: 'The minutes after a colon must be below 60.' };
    return hours * 3600 + minutes * 60 + seconds;
  }

  const units = WITH_UNITS.exec(typed);
  if (!units) return NOT_A_TIME;
  const [hours, minutes, seconds, milliseconds] = units.slice(1).map(decimal);
  return hours * 3600 + minutes * 60 + seconds + milliseconds / 1000;
}

function decimal(digits: string | undefined): number {
  return digits ? Number(digits.replace(',', '.')) : 0;
}

function countable(frames: number): ParsedTime {
  return Number.isSafeInteger(frames) ? { frames } : { problem: 'That time is too large.' };
}
