import type { TakeEncoding } from '../../../src-main/api/recording-calls';

export const DEPTH_LABELS: Record<TakeEncoding, string> = { s16: '16-bit', s24: '24-bit', f32: '32-bit float' };

/** Such as "48 kHz · 24-bit · stereo". */
export function formatLabel(sampleRate: number, encoding: TakeEncoding, channelCount: number): string {
  return `${sampleRate / 1000} kHz · ${DEPTH_LABELS[encoding]} · ${channelCount === 1 ? 'mono' : 'stereo'}`;
}

/** A length in its one or two largest units, rounded down. */
export function spanLabel(seconds: number): string {
  const hours = Math.floor(seconds / 3600);
  const minutes = Math.floor(seconds / 60) % 60;
  const parts =
    hours >= 100
      ? [[hours, 'h']]
      : hours > 0
        ? [
            [hours, 'h'],
            [minutes, 'min'],
          ]
        : [
            [minutes, 'min'],
            [Math.floor(seconds % 60), 's'],
          ];
  return (
    parts
      .filter(([count]) => count !== 0)
      .map((part) => part.join(' '))
      .join(' ') || '0 s'
  );
}

/** Whole seconds as `1:05` or `1:02:05`. */
export function rulerLabel(seconds: number): string {
  const [hours, minutes, rest] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, Math.floor(seconds % 60)];
  const two = (value: number): string => String(value).padStart(2, '0');
  return hours > 0 ? `${hours}:${two(minutes)}:${two(rest)}` : `${minutes}:${two(rest)}`;
}

export function decibelLabel(levelDb: number): string {
  return levelDb
    .toFixed(1)
    .replace(/^-0\.0$/, '0.0')
    .replace('-', '−');
}

/** Such as "today at 14:30", in the user's own clock style. */
export function startLabel(startAtMs: number, now: Date): string {
  const start = new Date(startAtMs);
  const time = start.toLocaleTimeString([], { timeStyle: start.getSeconds() === 0 ? 'short' : 'medium' });
  return `${start.getDate() === now.getDate() ? 'today' : 'tomorrow'} at ${time}`;
}
