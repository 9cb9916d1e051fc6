// Finds out how many bits an input really has. What the system claims is often only the size of its container.
import { sentChannelCount, type InputFormat, type TakeEncoding } from '../../api/capture/port';
import type { Samples } from '../../core/audio';

export interface InputDepth {
  /** What the input delivers. Null while its samples could be of more than one depth, as silence can. */
  readonly delivered: TakeEncoding | null;
  /** What a take with Automatic depth would be written in now. */
  readonly automatic: TakeEncoding;
  /** Judges a block, and corrects its scale in place if that is not a WAV's. */
  restore(samples: Samples): void;
}

/** Chromium turns a 16-bit sample n into n / 32767 when it is positive, and n / 32768 when it is negative. */
function deviceSteps(sample: number): number {
  return sample * (sample > 0 ? 32767 : 32768);
}

/**
 * How far a 32-bit float's rounding can move a 16-bit value, as a fraction of that value and at most in 16-bit steps.
 * The fraction tells 1 / 32767 from 1 / 32768. The most is below one step of 24-bit audio, which is 1 / 256.
 */
const TOLERANCE = 2 ** -22;
const MOST_TOLERANCE_STEPS = 0.003;

/** A float sample lies on Chromium's 16-bit scale by chance less than once in a hundred times. */
const PROOF_SAMPLES = 64;

/**
 * The depth of a track from Chromium. It can claim 16 bits and deliver float, and silence fits any depth, so
 * the claim needs proof: positive samples on Chromium's own scale. They show that the stream itself is 16-bit.
 */
class TrackDepth implements InputDepth {
  #fits: boolean;
  #proofCount = 0;

  constructor(private readonly format: InputFormat) {
    this.#fits = format.sixteenBit === true;
  }

  get delivered(): TakeEncoding | null {
    if (!this.#fits) return 'f32';
    return this.#proofCount >= PROOF_SAMPLES ? 's16' : null;
  }

  get automatic(): TakeEncoding {
    return this.delivered === 's16' && !this.format.withComputer ? 's16' : 's24';
  }

  /** While all audio fits 16 bits, it is rescaled to a WAV's scale, where n is n / 32768. */
  restore(samples: Samples): void {
    const [{ channelCount }, stride] = [this.format, sentChannelCount(this.format)];
    for (let channel = 0; channel < channelCount; channel++) {
      for (let index = channel; this.#fits && index < samples.length; index += stride) {
        const steps = deviceSteps(samples[index]);
        const tolerance = Math.min(MOST_TOLERANCE_STEPS, Math.abs(steps) * TOLERANCE);
        this.#fits = Math.abs(steps - Math.round(steps)) <= tolerance;
        // Clipping gives 1 at any depth.
        if (samples[index] > 0 && samples[index] < 1) this.#proofCount++;
      }
    }
    for (let channel = 0; this.#fits && channel < channelCount; channel++) {
      for (let index = channel; index < samples.length; index += stride) {
        samples[index] = Math.round(deviceSteps(samples[index])) / 32768;
      }
    }
  }
}

/**
 * The depth of a source of the sound server. Most 24-bit interfaces come in a container of 32 bits, so those count as
 * 24-bit once their samples have proved it. PipeWire's volume control can add bits to a source of any depth.
 */
class SourceDepth implements InputDepth {
  #fits = true;
  #proofCount = 0;

  constructor(
    private readonly format: InputFormat,
    private readonly claimed: TakeEncoding,
  ) {}

  get delivered(): TakeEncoding | null {
    const { claimed } = this;
    if (!this.#fits) return claimed === 's32' ? claimed : 'f32';
    if (claimed === 's16' || claimed === 's24') return claimed;
    return this.#proofCount >= PROOF_SAMPLES ? 's24' : null;
  }

  get automatic(): TakeEncoding {
    const encoding = this.delivered ?? this.claimed;
    return encoding === 's16' && this.format.withComputer ? 's24' : encoding;
  }

  restore(samples: Samples): void {
    const [{ channelCount }, stride] = [this.format, sentChannelCount(this.format)];
    const fullScale = this.claimed === 's16' ? 2 ** 15 : 2 ** 23;
    for (let channel = 0; this.#fits && channel < channelCount; channel++) {
      for (let index = channel; index < samples.length; index += stride) {
        const steps = samples[index] * fullScale;
        if (steps !== (steps | 0) || steps >= fullScale || steps < -fullScale) this.#fits = false;
        else if (steps !== 0 && this.#proofCount < PROOF_SAMPLES) this.#proofCount++;
      }
    }
  }
}

export function inputDepthOf(format: InputFormat): InputDepth {
  return format.encoding ? new SourceDepth(format, format.encoding) : new TrackDepth(format);
}
