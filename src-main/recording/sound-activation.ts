import type { RecordingSettings } from '../api/recording-settings';
import type { Samples } from '../core/audio';
import { peakOf } from './input/device-samples';
import { PreRecordBuffer } from './input/pre-record-buffer';

/** A sound begins well before it crosses the threshold, so this much earlier audio is kept as a lead-in. */
const ONSET_SECONDS = 0.5;

type ActivationSettings = Pick<
  RecordingSettings,
  'startOnSound' | 'pauseOnSilence' | 'soundThresholdDb' | 'pauseAfterSeconds' | 'preRecordSeconds'
>;

/** The gate behind "Start on sound" and "Pause on silence". With both settings off, it passes all audio. */
export class SoundActivation {
  #isOpen: boolean;
  #quietFrames = 0;
  #leadInSeconds: number;
  readonly #leadIn: PreRecordBuffer;

  constructor(
    private readonly settings: ActivationSettings,
    private readonly sampleRate: number,
    private readonly channelCount: number,
  ) {
    this.#isOpen = !settings.startOnSound;
    this.#leadIn = new PreRecordBuffer(channelCount);
    this.#leadInSeconds = Math.max(ONSET_SECONDS, settings.preRecordSeconds);
  }

  /** Whether audio is passing. False while the take waits for a sound. */
  get open(): boolean {
    return this.#isOpen;
  }

  /** Buffers audio as the lead-in. It reaches the take only if the gate passes the audio that follows it. */
  addPreRecord(samples: Samples): void {
    this.#leadIn.add(samples, this.#leadInSeconds * this.sampleRate);
  }

  /** Returns the blocks to record: none while the gate is closed, and otherwise any lead-in followed by `samples`. */
  pass(samples: Samples): Samples[] {
    const { soundThresholdDb, pauseOnSilence, pauseAfterSeconds } = this.settings;
    const isAboveThreshold = peakOf(samples) >= 10 ** (soundThresholdDb / 20);
    if (!isAboveThreshold && !this.#isOpen) {
      this.addPreRecord(samples);
      return [];
    }
    this.#quietFrames = isAboveThreshold ? 0 : this.#quietFrames + samples.length / this.channelCount;
    this.#isOpen = !(pauseOnSilence && this.#quietFrames >= pauseAfterSeconds * this.sampleRate);
    this.#leadInSeconds = ONSET_SECONDS;
    return [...this.#leadIn.drain(), samples];
  }

  /** Called when the user pauses, so that audio from before the pause does not become the lead-in of a later sound. */
  clearLeadIn(): void {
    this.#leadIn.drain();
  }
}
