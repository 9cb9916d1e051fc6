import type { Encoding, ExportFormat } from '../../src-main/api/document-views';
import type { FrequencyBand } from '../../src-main/api/frequency-band';
import type { DisplayFormat } from '../../src-main/api/time/time-display';

export const TIME_FORMAT_LABELS: Record<DisplayFormat, string> = {
  clock: 'h:mm:ss.mmm',
  seconds: 'Seconds',
  frames: 'Frames',
  timecode: 'Timecode',
  timeOfDay: 'Time of day',
};

export const ENCODING_LABELS: Record<Encoding, string> = {
  u8: '8-bit PCM',
  s16: '16-bit PCM',
  s24: '24-bit PCM',
  s32: '32-bit PCM',
  f32: '32-bit float',
  f64: '64-bit float',
  alaw: 'A-law',
  mulaw: 'µ-law',
};

export const FORMAT_LABELS: Record<ExportFormat, string> = { wav: 'WAV', flac: 'FLAC', mp3: 'MP3', opus: 'Ogg Opus' };

export function choicesOf<Value extends string>(labels: Record<Value, string>): { value: Value; label: string }[] {
  return (Object.keys(labels) as Value[]).map((value) => ({ value, label: labels[value] }));
}

const BITRATES = { mp3: [64, 96, 128, 160, 192, 256, 320], opus: [24, 32, 48, 64, 96, 128, 160, 192, 256] };

/** The usual bit rates, and `other` if that is not among them. */
export function bitrateChoices(format: 'mp3' | 'opus', other?: number): { value: number; label: string }[] {
  const rates = new Set([...BITRATES[format], ...(other ? [other] : [])]);
  return [...rates].sort((a, b) => a - b).map((value) => ({ value, label: `${value} kbit/s` }));
}

export const rateLabel = (sampleRate: number): string => `${sampleRate / 1000} kHz`;

export const channelsLabel = (count: number): string => ['Mono', 'Stereo'][count - 1] ?? `${count} channels`;

export const countLabel = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export function sizeLabel(byteCount: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, byteCount)) / 3));
  return `${Number((byteCount / 1000 ** power).toPrecision(3))} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** Null is silence. */
export function levelLabel(level: number | null, unit: string): string {
  return level === null ? '–' : `${Number(level.toFixed(1)).toFixed(1).replace('-', '−')} ${unit}`.trim();
}

export function volumeLabel(gainDb: number): string {
  return `${gainDb > 0 ? '+' : ''}${Number(gainDb.toFixed(1))} dB`.replace('-', '−');
}

/** The names of some channels. Null is all of them. */
export function channelsText(channels: readonly number[] | null, names: readonly string[]): string {
  if (!channels) return 'all channels';
  return channels.length > 4 ? `${channels.length} channels` : channels.map((channel) => names[channel]).join(', ');
}

export function hertzLabel(hz: number, decimals = 0): string {
  return `${hz.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals })} Hz`;
}

export function bandLabel({ lowHz, highHz }: FrequencyBand): string {
  return `${Math.round(lowHz).toLocaleString('en')} to ${hertzLabel(highHz)}`;
}

const NOTE_NAMES = ['C', 'C♯', 'D', 'D♯', 'E', 'F', 'F♯', 'G', 'G♯', 'A', 'A♯', 'B'];

/** The nearest note, with A4 at 440 Hz, and the cents by which the frequency misses it. Empty below C0. */
export function noteLabel(hz: number): string {
  const aboveC0 = 57 + 12 * Math.log2(hz / 440);
  const note = Math.round(aboveC0);
  const cents = Math.round(100 * (aboveC0 - note));
  if (!(note >= 0)) return '';
  return `${NOTE_NAMES[note % 12]}${Math.floor(note / 12)}${cents === 0 ? '' : ` ${cents > 0 ? '+' : '−'}${Math.abs(cents)}¢`}`;
}
