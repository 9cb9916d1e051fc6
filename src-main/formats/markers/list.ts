import type { TimecodeRate } from '../../api/time/timecode';
import { RiffleError } from '../../core/error';
import type { MarkerTarget } from './target';

/** What the numbers of a time count. `unstated` is seconds, unless the value or the length of the audio says otherwise. */
export interface TimeUnit {
  readonly kind: 'unstated' | 'seconds' | 'minutes' | 'milliseconds' | 'samples' | 'video' | 'bars' | 'unknown';
  /** For `samples`, where it may differ from the audio's. */
  readonly sampleRate?: number;
  /** For `video`, and for any value that is written as timecode. */
  readonly rate?: TimecodeRate;
}

export const UNSTATED: TimeUnit = { kind: 'unstated' };

export interface TimeCell {
  readonly text: string;
  readonly unit: TimeUnit;
}

/** One marker as its file writes it. */
export interface Entry {
  /** From 1. */
  readonly line: number;
  readonly start: TimeCell;
  readonly end?: TimeCell;
  readonly length?: TimeCell;
  /** The start within its own audio file, where `start` and `end` count through a run of files. */
  readonly fileOffset?: TimeCell;
  readonly label: string;
  readonly note: string;
}

/** What each kind of marker file is read into, before any time is worked out. */
export interface MarkerList {
  readonly entries: readonly Entry[];
  /** The timecode at which the timeline starts. Times that are not timecode count from there. */
  readonly sessionStart?: TimeCell & { readonly line: number };
}

/** One marker file as it is being read. */
export interface Reading extends MarkerTarget {
  readonly name: string;
  readonly warnings: string[];
}

/** `problem` continues a sentence that starts with the file's name. */
export function refusal(name: string, problem: string): RiffleError {
  return new RiffleError('bad-markers', `"${name}" ${problem}`);
}

/** `problem` continues a sentence that starts with the line's number. */
export function lineFault({ name }: Reading, line: number, problem: string, code = 'bad-markers'): RiffleError {
  return new RiffleError(code, `Line ${line} of "${name}" ${problem}`);
}

/** A value from the file, short enough for a message. */
export const quoted = (text: string): string => `"${text.slice(0, 40)}"`;

export const timeCellsOf = ({ start, end, length, fileOffset }: Entry): TimeCell[] =>
  [start, end, length, fileOffset].filter((cell) => cell !== undefined);
