import * as v from 'valibot';
import { between, channelChoice, frame, whole } from './call';
import { frequencyBand } from './frequency-band';

/** What the lanes show. */
export const VIEW_MODES = ['waveform', 'spectrogram', 'both'] as const;
export type ViewMode = (typeof VIEW_MODES)[number];

/** The least and the greatest vertical zoom. */
export const VERTICAL_ZOOMS = [1 / 1024, 1024] as const;

/** The page's own state for a tab, which comes back at the next launch. It is stored in session.json. */
export const tabViewSchema = v.strictObject({
  anchor: frame,
  head: frame,
  channels: channelChoice,
  band: v.nullable(frequencyBand),
  /** Null fits the whole file. */
  zoom: v.nullable(v.strictObject({ start: between(0, 2 ** 53), framesPerPixel: between(2 ** -10, 2 ** 53) })),
  gain: between(...VERTICAL_ZOOMS),
  firstChannel: whole(0, 65535),
  mode: v.picklist(VIEW_MODES),
  /** Null shows every frequency. */
  frequencyZoom: v.nullable(frequencyBand),
});

export type TabView = v.InferOutput<typeof tabViewSchema>;
