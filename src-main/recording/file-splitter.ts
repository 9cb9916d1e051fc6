import type { RecordingSettings } from '../api/recording-settings';

const HOUR_MS = 3_600_000;
/** The input's own clock times a take, so that files follow each other exactly, until it is this far from the computer's. */
const MOST_DRIFT_MS = 1000;

/** Decides at which frames a take goes on in a new file, and gives each file the time of its first frame. */
export class FileSplitter {
  /** A frame of the take, and when it was captured. */
  #anchor = { frame: 0, atMs: 0 };
  #endFrame = 0;
  #endMs = Infinity;

  constructor(
    private readonly settings: Pick<RecordingSettings, 'newFile' | 'newFileMinutes'>,
    private readonly sampleRate: number,
  ) {}

  /** `frame` was captured at `atMs`. It `followsOn` if nothing was left out before it. */
  noteTime(frame: number, atMs: number, followsOn: boolean): void {
    if (followsOn && Math.abs(atMs - this.#timeOf(frame)) < MOST_DRIFT_MS) return;
    const secondMs = 1000 * Math.floor(atMs / 1000);
    const wholeFrames = Math.round(((atMs - secondMs) * this.sampleRate) / 1000);
    this.#anchor = { frame: frame - wholeFrames, atMs: secondMs };
  }

  /** The next frame that is kept begins a new file. */
  endFile(): void {
    this.#endFrame = 0;
  }

  /** How many more frames belong in the present file, from `frame` on. 0 when a new one is due. */
  framesLeft(frame: number): number {
    const framesToHour = Math.round(((this.#endMs - this.#timeOf(frame)) * this.sampleRate) / 1000);
    return Math.max(0, Math.min(this.#endFrame - frame, framesToHour));
  }

  /** Returns the time of `frame`, in milliseconds since 1970. */
  beginFile(frame: number): number {
    const { newFile, newFileMinutes } = this.settings;
    const startMs = this.#timeOf(frame);
    this.#endFrame = newFile === 'minutes' ? frame + Math.round(newFileMinutes * 60 * this.sampleRate) : Infinity;
    // Some time zones are a half or a quarter of an hour from the others.
    const localMs = Math.floor(startMs) - new Date(startMs).getTimezoneOffset() * 60_000;
    this.#endMs = newFile === 'hour' ? Math.floor(startMs) + HOUR_MS - (localMs % HOUR_MS) : Infinity;
    return startMs;
  }

  #timeOf(frame: number): number {
    return this.#anchor.atMs + ((frame - this.#anchor.frame) * 1000) / this.sampleRate;
  }
}
