import type { ViewMode } from '../../src-main/api/tab-view';
import { clamp } from './viewport';

/** The part of the height that the waveforms get when they are shown with the spectrograms. */
const WAVE_SHARE = 0.38;
const LEAST_LANE_HEIGHT = 44;
const MOST_LANES = 32;

/** The channels that have a lane on screen. */
export interface ChannelSpan {
  readonly firstChannel: number;
  readonly channelCount: number;
}

export function visibleChannels(channelCount: number, height: number, wantedFirst: number): ChannelSpan {
  const shown = Math.min(channelCount, MOST_LANES, Math.max(2, Math.floor(height / LEAST_LANE_HEIGHT)));
  return { firstChannel: Math.max(0, Math.min(wantedFirst, channelCount - shown)), channelCount: shown };
}

export interface Lane {
  readonly top: number;
  readonly height: number;
}

/** Splits a height into lanes on whole pixels. */
export function lanesOf(height: number, count: number): Lane[] {
  const edge = (index: number): number => Math.round((index * height) / count);
  return Array.from({ length: count }, (_, index) => ({ top: edge(index), height: edge(index + 1) - edge(index) }));
}

/** Where the waveforms and the spectrograms go. Each of the two has a lane for every channel on screen. */
export interface Panes {
  readonly wave: Lane | null;
  readonly spectrum: Lane | null;
}

export function panesOf(mode: ViewMode, height: number): Panes {
  const whole = { top: 0, height };
  if (mode !== 'both')
    return { wave: mode === 'waveform' ? whole : null, spectrum: mode === 'spectrogram' ? whole : null };
  const edge = Math.round(height * WAVE_SHARE);
  return { wave: { top: 0, height: edge }, spectrum: { top: edge, height: height - edge } };
}

/** The lanes of a pane, counted from the top of all panes. */
export function lanesIn(pane: Lane, count: number): Lane[] {
  return lanesOf(pane.height, count).map(({ top, height }) => ({ top: pane.top + top, height }));
}

/** How far up a lane `y` is: 0 at its bottom and 1 at its top. */
export function positionIn({ top, height }: Lane, y: number): number {
  return clamp(1 - (y - top) / height, 0, 1);
}
