import { kWeightingSections, toLufs } from '../../src-main/api/k-weighting';

const REPORT_SECONDS = 0.05;
/** Short-term loudness is that of the last three seconds. */
const SHORT_TERM_REPORTS = 60;
/** The frames on each side of a gap between samples that shape the wave inside it. */
const REACH_FRAMES = 12;
/** From this rate up, the samples lie as close together as BS.1770 asks of a true peak. */
const OVERSAMPLED_RATE = 176_400;

/** Three Blackman-windowed sincs, which read the wave a quarter, a half and three quarters of the way through a gap. */
const GAP_TAPS = [0.25, 0.5, 0.75].map((phase) =>
  Float32Array.from({ length: 2 * REACH_FRAMES }, (_, tap) => {
    const angle = Math.PI * (tap - REACH_FRAMES + 1 - phase);
    return (
      (Math.sin(angle) / angle) *
      (0.42 + 0.5 * Math.cos(angle / REACH_FRAMES) + 0.08 * Math.cos((2 * angle) / REACH_FRAMES))
    );
  }),
);

/** Peaks are amplitudes, with full scale at 1. */
export interface OutputLevels {
  readonly sides: readonly { readonly peak: number; readonly meanSquare: number }[];
  readonly truePeak: number;
  /** Of as much as has been played, during the first three seconds. */
  readonly shortTermLufs: number;
}

/** The running sums of one side. */
class Side {
  peak = 0;
  truePeak = 0;
  squares = 0;
  weightedSquares = 0;
  private readonly sections: ReturnType<typeof kWeightingSections>;
  private readonly state: Float64Array;
  /** The latest samples, twice over, so that they can be read in order from any place in the first half. */
  private readonly recent = new Float32Array(4 * REACH_FRAMES);
  private frameCount = 0;

  constructor(private readonly sampleRate: number) {
    this.sections = kWeightingSections(sampleRate);
    this.state = new Float64Array(2 * this.sections.length);
  }

  add(sample: number): void {
    this.peak = Math.max(this.peak, Math.abs(sample));
    this.squares += sample * sample;
    this.weightedSquares += this.weighted(sample) ** 2;
    if (this.sampleRate < OVERSAMPLED_RATE) this.readGap(sample);
  }

  private weighted(sample: number): number {
    const { sections, state } = this;
    for (let index = 0; index < sections.length; index++) {
      const section = sections[index];
      const output = section[0] * sample + state[2 * index];
      state[2 * index] = section[1] * sample - section[3] * output + state[2 * index + 1];
      state[2 * index + 1] = section[2] * sample - section[4] * output;
      sample = output;
    }
    return sample;
  }

  private readGap(sample: number): void {
    const { recent } = this;
    const newest = this.frameCount++ % (2 * REACH_FRAMES);
    recent[newest] = recent[newest + 2 * REACH_FRAMES] = sample;
    // The silence before Play is no part of the audio, and the step up from it would ring.
    if (this.frameCount < 2 * REACH_FRAMES) return;
    for (let phase = 0; phase < GAP_TAPS.length; phase++) {
      const taps = GAP_TAPS[phase];
      let between = 0;
      for (let tap = 0; tap < taps.length; tap++) between += taps[tap] * recent[newest + 1 + tap];
      this.truePeak = Math.max(this.truePeak, Math.abs(between));
    }
  }
}

/** Measures what is played, as ITU-R BS.1770 describes. It runs in the playback worklet. */
export class OutputMeter {
  private readonly sides: Side[];
  private readonly powers: number[] = [];
  private frameCount = 0;

  constructor(private readonly sampleRate: number) {
    this.sides = [new Side(sampleRate), new Side(sampleRate)];
  }

  add(left: Float32Array, right: Float32Array, frameCount: number): void {
    for (let frame = 0; frame < frameCount; frame++) {
      this.sides[0].add(left[frame]);
      this.sides[1].add(right[frame]);
    }
    this.frameCount += frameCount;
  }

  get isDue(): boolean {
    return this.frameCount >= REPORT_SECONDS * this.sampleRate;
  }

  /** The levels since the last call. Some frames must have been added meanwhile. */
  take(isMono: boolean): OutputLevels {
    const { sides, powers, frameCount } = this;
    powers.push((sides[0].weightedSquares + (isMono ? 0 : sides[1].weightedSquares)) / frameCount);
    if (powers.length > SHORT_TERM_REPORTS) powers.shift();
    const levels = {
      sides: sides.map(({ peak, squares }) => ({ peak, meanSquare: squares / frameCount })),
      truePeak: Math.max(...sides.flatMap(({ peak, truePeak }) => [peak, truePeak])),
      shortTermLufs: toLufs(powers.reduce((sum, power) => sum + power) / powers.length),
    };
    for (const side of sides) side.peak = side.truePeak = side.squares = side.weightedSquares = 0;
    this.frameCount = 0;
    return levels;
  }
}
