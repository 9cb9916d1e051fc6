import type { TakeEncoding } from '../../../src-main/api/capture/port';

export const DEPTH_LABELS: Record<TakeEncoding, string> = {
  s16: '16-bit',
  s24: '24-bit',
  s32: '32-bit',
  f32: '32-bit float',
};

/** Such as "48 kHz · 24-bit · stereo". The depth is left out while it is not known. */
export function formatLabel(sampleRate: number, encoding: TakeEncoding | null, channelCount: number): string {
  const parts = [
    `${sampleRate / 1000} kHz`,
    encoding && DEPTH_LABELS[encoding],
    ['mono', 'stereo'][channelCount - 1] ?? `${channelCount} channels`,
  ];
  return parts.filter(Boolean).join(' · ');
}

/** A length in its one or two largest units, rounded down. */
export function spanLabel(seconds: number): string {
  const hours = Math.floor(seconds / 3600);
  const minutes = Math.floor(seconds / 60) % 60;
  const part = (count: number, unit: string): string => (count > 0 ? ` ${count} ${unit}` : '');
  if (hours > 0) return `${hours} h${hours < 100 ? part(minutes, 'min') : ''}`;
  return `${part(minutes, 'min')}${part(Math.floor(seconds % 60), 's')}`.trim() || '0 s';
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

/** A time of day, in the user's own clock style. */
export function clockLabel(momentMs: number): string {
  const moment = new Date(momentMs);
  return moment.toLocaleTimeString([], { timeStyle: moment.getSeconds() === 0 ? 'short' : 'medium' });
}

/** Such as "today at 14:30". */
export function startLabel(startAtMs: number, now: Date): string {
  return `${new Date(startAtMs).getDate() === now.getDate() ? 'today' : 'tomorrow'} at ${clockLabel(startAtMs)}`;
}
