import * as v from 'valibot';
import { between, text, whole } from './call';
import { STANDARDS } from './delivery';
import { EXPORT_FORMATS } from './document-views';
import { effectSettingsSchema } from './effect-chain';
import { RECORDING_DEFAULTS, recordingSettingsEntries } from './recording-settings';
import { FREQUENCY_SCALES, SPECTROGRAM_FLOOR_DB, spectrogramEntries } from './spectrogram';
import { DISPLAY_FORMATS } from './time/time-display';
import { TIMECODE_RATES } from './time/timecode';

export const PANELS = ['markers', 'info', 'history', 'analysis'] as const;
export type Panel = (typeof PANELS)[number];

/** What the page may change. Paths are not here: only a system dialog sets one. */
export const preferenceEntries = {
  ...recordingSettingsEntries,
  theme: v.picklist(['system', 'light', 'dark']),
  interfaceScale: between(0.75, 2),
  timeFormat: v.picklist(DISPLAY_FORMATS),
  /** For files that state none. */
  timecodeRate: v.picklist(TIMECODE_RATES.map(({ label }) => label)),
  followPlayhead: v.boolean(),
  snapToZero: v.boolean(),
  /** 0 is off. */
  crossfadeMs: between(0, 100),
  dither: v.boolean(),
  /** Empty for the system's default output. */
  outputDeviceId: text(512),
  panel: v.picklist(PANELS),
  panelOpen: v.boolean(),
  reopenTabs: v.boolean(),
  waveformScale: v.picklist(['linear', 'decibels']),
  spectrogramScale: v.picklist(FREQUENCY_SCALES),
  spectrogramWindow: spectrogramEntries.windowFrames,
  /** The levels of its darkest and its brightest colour. */
  spectrogramFloorDb: between(SPECTROGRAM_FLOOR_DB, -60),
  spectrogramTopDb: between(-50, 0),
  silenceThresholdDb: between(-120, 0),
  silenceSeconds: between(0, 3600),
  silencePaddingSeconds: between(0, 60),
  regionTemplate: text(512),
  exportFormat: v.picklist(EXPORT_FORMATS),
  exportChapters: v.boolean(),
  mp3BitrateKbps: whole(32, 320),
  opusBitrateKbps: whole(6, 510),
  /** By effect id: the settings that it last had. */
  effectSettings: v.pipe(v.record(text(64), effectSettingsSchema), v.maxEntries(1000)),
  matchLoudness: v.boolean(),
  checkStandard: v.picklist(STANDARDS),
  /** By command id, and only where they differ from the default. */
  keys: v.pipe(v.record(text(80), v.pipe(v.array(text(40)), v.maxLength(4))), v.maxEntries(1000)),
};

export type Preferences = v.InferOutput<v.ObjectSchema<typeof preferenceEntries, undefined>>;

export const DEFAULT_PREFERENCES: Preferences = {
  ...RECORDING_DEFAULTS,
  theme: 'system',
  interfaceScale: 1,
  timeFormat: 'clock',
  timecodeRate: '25 fps',
  followPlayhead: true,
  snapToZero: false,
  crossfadeMs: 0,
  dither: true,
  outputDeviceId: '',
  panel: 'markers',
  panelOpen: true,
  reopenTabs: true,
  waveformScale: 'linear',
  spectrogramScale: 'logarithmic',
  spectrogramWindow: null,
  spectrogramFloorDb: SPECTROGRAM_FLOOR_DB,
  spectrogramTopDb: 0,
  silenceThresholdDb: -40,
  silenceSeconds: 0.5,
  silencePaddingSeconds: 0.1,
  regionTemplate: '{name}-{n}-{label}',
  exportFormat: 'mp3',
  exportChapters: true,
  mp3BitrateKbps: 192,
  opusBitrateKbps: 128,
  effectSettings: {},
  matchLoudness: false,
  checkStandard: 'podcast',
  keys: {},
};
