import { MAX_TAKE_SECONDS } from '../../../src-main/api/calls/recording-calls';
import { parseTime } from '../../../src-main/api/time/time';

/** An empty field has no value. */
export type Parsed = { readonly value: number | undefined } | { readonly problem: string };

/** The next time that the clock reads `14:30`, `14.30.15` or `2:30 pm`, in milliseconds since 1970. */
export function parseStart(text: string, now: Date): Parsed {
  if (text.trim() === '') return { value: undefined };
  const match = /^(\d{1,2})(?:[:.]([0-5]\d))?(?:[:.]([0-5]\d))?\s*(?:([ap])\.?m?\.?)?$/i.exec(text.trim());
  const [, hourText, minutes = 0, seconds = 0, half] = match ?? [];
  const hour = Number(hourText);
  if (!match || (half ? hour < 1 || hour > 12 : hour > 23)) return { problem: 'Type a time of day, such as 14:30.' };
  const hours = half ? (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  const on = (day: number): number =>
    new Date(now.getFullYear(), now.getMonth(), day, hours, Number(minutes), Number(seconds)).getTime();
  return { value: on(now.getDate()) > now.getTime() ? on(now.getDate()) : on(now.getDate() + 1) };
}

/** In seconds. */
export function parseLength(text: string): Parsed {
  if (text.trim() === '') return { value: undefined };
  const parsed = parseTime(text, 1000, 'clock');
  if ('problem' in parsed) return parsed;
  const seconds = parsed.frames / 1000;
  if (seconds < 1 || seconds > MAX_TAKE_SECONDS) {
    return { problem: `Type a length from one second to ${MAX_TAKE_SECONDS / 3600} hours.` };
  }
  return { value: seconds };
}
