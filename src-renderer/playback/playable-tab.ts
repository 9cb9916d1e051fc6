import type { DocumentView } from '../../src-main/api/document-views';
import type { FrameRange } from '../../src-main/api/frame-range';
import type { FrequencyBand } from '../../src-main/api/frequency-band';
import type { Viewport } from '../waveform/viewport';
import type { Listening } from './listening.svelte';

/** What the player needs from a tab: the audio to play, and a viewport to scroll along with the playhead. */
export interface PlayableTab {
  readonly id: string;
  readonly view: Pick<DocumentView, 'sampleRate' | 'frameCount' | 'channelCount'>;
  readonly listening: Listening;
  /** The frequencies of the box that is selected in the spectrogram, if there is one. */
  readonly band: FrequencyBand | null;
  readonly selection: FrameRange;
  readonly hasSelection: boolean;
  readonly viewport: Viewport;
  /** The width of the viewport, in CSS pixels. */
  readonly width: number;
  /** True while the user drags something along the timeline. */
  readonly dragging: boolean;
  /** Scrolls and zooms to `viewport`. */
  show(viewport: Viewport): void;
  /** Scrolls `frame` into view. */
  reveal(frame: number): void;
  /** Formats a position in the user's time format. */
  time(frame: number): string;
}
