import { clamp } from '../waveform/viewport';

const SPEEDS = [0.5, 0.75, 1, 1.25, 1.5, 2, 3];
/** A tenth brings a bat's call at 50 kHz down to 5 kHz. */
const TAPE_SPEEDS = [0.1, 0.2, 0.25, ...SPEEDS];
export const VOLUMES_DB = [-40, 40] as const;

function toggled(list: readonly number[], channels: readonly number[]): number[] {
  const others = list.filter((channel) => !channels.includes(channel));
  return channels.every((channel) => list.includes(channel)) ? others : [...others, ...channels];
}

/** How one tab is heard. Each tab has its own, so that the volume for a quiet file is never used on a loud one. */
export class Listening {
  speed = $state(1);
  /** The pitch follows the speed. */
  isTape = $state(false);
  volumeDb = $state(0);
  skipsSilences = $state(false);
  soloed = $state.raw<readonly number[]>([]);
  muted = $state.raw<readonly number[]>([]);

  get speeds(): readonly number[] {
    return this.isTape ? TAPE_SPEEDS : SPEEDS;
  }

  stepSpeed(by: 1 | -1): void {
    const { speeds } = this;
    this.speed = speeds[clamp(speeds.indexOf(this.speed) + by, 0, speeds.length - 1)];
  }

  setTape(isTape: boolean): void {
    this.isTape = isTape;
    this.speed = Math.max(this.speed, this.speeds[0]);
  }

  setVolume(volumeDb: number): void {
    this.volumeDb = clamp(volumeDb, ...VOLUMES_DB);
  }

  toggleSolo(channels: readonly number[]): void {
    this.soloed = toggled(this.soloed, channels);
  }

  toggleMute(channels: readonly number[]): void {
    this.muted = toggled(this.muted, channels);
  }

  /** A channel that is soloed is heard even if it is muted. */
  isHeard(channel: number): boolean {
    return this.soloed.length > 0 ? this.soloed.includes(channel) : !this.muted.includes(channel);
  }

  /** Null means all. */
  heardChannels(channelCount: number): number[] | null {
    const heard = [...Array(channelCount).keys()].filter((channel) => this.isHeard(channel));
    return heard.length < channelCount ? heard : null;
  }
}
