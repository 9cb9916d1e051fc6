import { ABSOLUTE_GATE_LUFS } from '../../src-main/api/k-weighting';
import { MeterBallistics, NO_READING, type MeterReading } from '../capture/meter-ballistics';
import type { OutputLevels } from './output-meter';

/** Figures change at every fourth report, which is as fast as they can be read. */
const REPORTS_PER_FIGURE = 4;

function decibelsOf(amplitude: number): number | null {
  return amplitude > 0 ? 20 * Math.log10(amplitude) : null;
}

/** What the output meter shows, from one Play to the next. A level is null for silence. */
export class OutputReadings {
  bars = $state.raw<readonly MeterReading[]>([NO_READING, NO_READING]);
  shortTermLufs = $state<number | null>(null);
  /** The highest amplitudes since Play. */
  private peak = $state(0);
  private truePeak = $state(0);
  private readonly ballistics = [new MeterBallistics(), new MeterBallistics()];
  private reportCount = 0;

  get peakDb(): number | null {
    return decibelsOf(this.peak);
  }

  get truePeakDb(): number | null {
    return decibelsOf(this.truePeak);
  }

  add({ sides, truePeak, shortTermLufs }: OutputLevels): void {
    this.bars = sides.map((side, index) => this.ballistics[index].next(side));
    this.peak = Math.max(this.peak, ...sides.map(({ peak }) => peak));
    this.truePeak = Math.max(this.truePeak, truePeak);
    if (this.reportCount++ % REPORTS_PER_FIGURE === 0)
      this.shortTermLufs = shortTermLufs > ABSOLUTE_GATE_LUFS ? shortTermLufs : null;
  }
}
