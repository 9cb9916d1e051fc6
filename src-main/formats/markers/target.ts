import type { TimecodeRate } from '../../api/time/timecode';
import type { CodePage } from '../../core/code-pages';

/** What is known of the audio that markers are read for. It is plain JSON, so that it can go to a worker. */
export interface MarkerTarget {
  readonly sampleRate: number;
  readonly frameCount?: number;
  /** The frames from midnight to the first frame of the audio. */
  readonly timeReference?: number | null;
  /** The audio's own, which serves for timecode when the marker file gives no rate. */
  readonly timecodeRate?: TimecodeRate | null;
  /** The audio's file name, which picks its markers out of a list that covers several files. */
  readonly audioName?: string;
  /** For a marker file that is not Unicode. Without it, the code page is guessed. */
  readonly codePage?: CodePage;
  /** The user's answer, when asked for the rate of the marker file's timecode. */
  readonly chosenRate?: TimecodeRate;
}

/** The audio that a CUE sheet describes. */
export interface CueSubject {
  readonly audioName: string;
  readonly frameCount: number;
  readonly title?: string;
  readonly performer?: string;
}

export type MarkerExport = { readonly sampleRate: number } & (
  { readonly format: 'labels' | 'csv' } | ({ readonly format: 'cue' } & CueSubject)
);
