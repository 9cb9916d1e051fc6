import type { ChannelLevel } from '../../src-main/api/calls/input-calls';

export const METER_FLOOR_DB = -60;

const FALL_DB_PER_REPORT = 1.2;
const HOLD_REPORTS = 40;
/** Averages over about 300 ms of reports that come every 50 ms. */
const RMS_SMOOTHING = 0.15;
/** Smaller changes would not move a pixel, and leaving them out spares a redraw. */
const STEP_DB = 0.5;

/** Levels in dBFS, no lower than the floor. */
export interface MeterReading {
  readonly peakDb: number;
  readonly rmsDb: number;
  readonly holdDb: number;
}

export const NO_READING: MeterReading = { peakDb: METER_FLOOR_DB, rmsDb: METER_FLOOR_DB, holdDb: METER_FLOOR_DB };

/** Makes one channel's levels readable: peaks rise at once and fall slowly, and the highest is held for 2 s. */
export class MeterBallistics {
  #peakDb = METER_FLOOR_DB;
  #holdDb = METER_FLOOR_DB;
  #heldReports = 0;
  #meanSquare = 0;
  #reading = NO_READING;

  /** Gives the same object as last time when nothing visible has changed. */
  next({ peak, meanSquare }: Omit<ChannelLevel, 'clipped'>): MeterReading {
    const levelDb = 20 * Math.log10(peak);
    this.#peakDb = Math.max(levelDb, this.#peakDb - FALL_DB_PER_REPORT, METER_FLOOR_DB);
    this.#meanSquare += (meanSquare - this.#meanSquare) * RMS_SMOOTHING;
    this.#heldReports = levelDb >= this.#holdDb ? 0 : this.#heldReports + 1;
    if (this.#heldReports === 0 || this.#heldReports > HOLD_REPORTS) this.#holdDb = this.#peakDb;
    const last = this.#reading;
    const peakDb = stepped(this.#peakDb);
    const rmsDb = stepped(Math.max(10 * Math.log10(this.#meanSquare), METER_FLOOR_DB));
    const holdDb = Math.round(this.#holdDb * 10) / 10;
    if (peakDb !== last.peakDb || rmsDb !== last.rmsDb || holdDb !== last.holdDb) {
      this.#reading = { peakDb, rmsDb, holdDb };
    }
    return this.#reading;
  }
}

function stepped(levelDb: number): number {
  return Math.round(levelDb / STEP_DB) * STEP_DB;
}

/** The meters of several channels. */
export class MeterBank {
  readonly #meters: MeterBallistics[] = [];
  #readings: MeterReading[] = [];

  /** Gives the same list as last time when nothing visible has changed. */
  next(levels: readonly ChannelLevel[]): readonly MeterReading[] {
    const readings = levels.map((level, channel) => (this.#meters[channel] ??= new MeterBallistics()).next(level));
    const last = this.#readings;
    if (readings.length !== last.length || readings.some((next, at) => next !== last[at])) this.#readings = readings;
    return this.#readings;
  }
}
