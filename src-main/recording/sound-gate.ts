import type { RecordingSettings } from '../api/recording-settings';
import { peakOf } from './device-samples';
import { RecentAudio } from './recent-audio';

/** A sound begins well before it crosses the threshold, so this much from before it is kept. */
const ONSET_SECONDS = 0.5;

type GateSettings = Pick<
  RecordingSettings,
  'startOnSound' | 'pauseOnSilence' | 'soundThresholdDb' | 'pauseAfterSeconds' | 'preRecordSeconds'
>;

/** Decides which audio a take keeps when it starts on sound or pauses on silence. With neither, it keeps all. */
export class SoundGate {
  #open: boolean;
  #quietFrames = 0;
  #leadSeconds: number;
  readonly #lead: RecentAudio;

  constructor(
    private readonly settings: GateSettings,
    private readonly sampleRate: number,
    private readonly channelCount: number,
  ) {
    this.#open = !settings.startOnSound;
    this.#lead = new RecentAudio(channelCount);
    this.#leadSeconds = Math.max(ONSET_SECONDS, settings.preRecordSeconds);
  }

  get open(): boolean {
    return this.#open;
  }

  /** Takes audio from before the take began, which is kept only as the lead-in of what follows it. */
  precede(samples: Float32Array): void {
    this.#lead.add(samples, this.#leadSeconds * this.sampleRate);
  }

  /** The blocks to keep now that `samples` has arrived. */
  pass(samples: Float32Array): Float32Array[] {
    const { soundThresholdDb, pauseOnSilence, pauseAfterSeconds } = this.settings;
    const sounding = peakOf(samples) >= 10 ** (soundThresholdDb / 20);
    if (!sounding && !this.#open) {
      this.precede(samples);
      return [];
    }
    this.#quietFrames = sounding ? 0 : this.#quietFrames + samples.length / this.channelCount;
    this.#open = !(pauseOnSilence && this.#quietFrames >= pauseAfterSeconds * this.sampleRate);
    this.#leadSeconds = ONSET_SECONDS;
    return [...this.#lead.drain(), samples];
  }

  /** Audio from before a pause by hand must not lead into a sound after it. */
  forgetLead(): void {
    this.#lead.drain();
  }
}
