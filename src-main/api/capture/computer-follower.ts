import { ArrivalClock } from './arrival-clock';
import { COMPUTER_CHANNEL_COUNT, newSamples, type CapturedSamples } from './port';

/** The microphone's audio waits this long for the computer's, and then goes on beside silence. */
const WAIT_SECONDS = 0.5;
/** A longer break between chunks means that this process was held up, which is no reason to give up waiting. */
const LONGEST_STEP_SECONDS = 0.04;
/** The computer's sound is kept for this long while the microphone sends nothing. */
const BUFFER_SECONDS = 4;

/** A small lag is worked off over this time, at a speed that is too close to normal to be heard. A large one is jumped. */
const CATCH_UP_SECONDS = 2;
const MOST_SPEED_CHANGE = 0.003;
const JUMP_SECONDS = 0.015;
/** The first chunks of a stream are a poor guide to its timing, so at first even a small lag is jumped. */
const SETTLING_SECONDS = 3;
const SETTLING_JUMP_SECONDS = 0.005;

const TAPS = 32;
const PHASES = 256;

/** A sinc in a Blackman window, with a row of `TAPS` weights for each fraction of a frame from 0 to 1. */
function interpolationWeights(): Float32Array {
  return Float32Array.from({ length: (PHASES + 1) * TAPS }, (_, index) => {
    const angle = Math.PI * ((index % TAPS) - TAPS / 2 + 1 - Math.floor(index / TAPS) / PHASES);
    const window = 0.42 + 0.5 * Math.cos((2 * angle) / TAPS) + 0.08 * Math.cos((4 * angle) / TAPS);
    return angle === 0 ? 1 : (window * Math.sin(angle)) / angle;
  });
}

/**
 * Puts the computer's sound beside a microphone's. The two have one nominal rate but different clocks. The microphone's
 * samples pass unchanged, and the computer's are resampled so that sounds which happened together stay together.
 */
export class ComputerFollower {
  readonly #weights = interpolationWeights();
  readonly #waiting: { readonly samples: CapturedSamples; readonly sinceSeconds: number }[] = [];
  #microphoneFrame = 0;
  /** The clock by which chunks wait, and when the last one came. */
  #waitClock = { seconds: 0, atSeconds: -Infinity };
  #clock: ArrivalClock;
  /** The computer's sound from `#firstFrame` up to `#endFrame`. */
  readonly #buffer: Float32Array;
  #firstFrame = 0;
  #endFrame = 0;
  /** The first frame since the computer last sent nothing. */
  #runStartFrame = 0;
  /** The frame of the computer's sound, with its fraction, that goes beside `#microphoneFrame`. */
  #position = NaN;
  #hasRunDry = false;

  constructor(
    private readonly format: { readonly sampleRate: number; readonly channelCount: number },
    private readonly microphoneClock: ArrivalClock,
    private readonly deliver: (samples: CapturedSamples) => void,
  ) {
    this.#clock = new ArrivalClock(format.sampleRate);
    this.#buffer = new Float32Array(2 * BUFFER_SECONDS * format.sampleRate * COMPUTER_CHANNEL_COUNT);
  }

  addMicrophone(samples: CapturedSamples, nowSeconds: number): void {
    const seconds = this.#waitClock.seconds + Math.min(LONGEST_STEP_SECONDS, nowSeconds - this.#waitClock.atSeconds);
    this.#waitClock = { seconds, atSeconds: nowSeconds };
    this.#waiting.push({ samples, sinceSeconds: seconds });
    this.#release(seconds - WAIT_SECONDS);
  }

  addComputer(samples: CapturedSamples, nowSeconds: number): void {
    // After a silence in which nothing was sent, the old timing says nothing about the new frames.
    if (this.#hasRunDry) {
      this.#clock = new ArrivalClock(this.format.sampleRate);
      this.#firstFrame = this.#runStartFrame = this.#endFrame;
      this.#hasRunDry = false;
    }
    const half = this.#buffer.length / 2;
    for (let at = 0; at < samples.length; at += half) this.#store(samples.subarray(at, at + half));
    this.#clock.observe(this.#endFrame, nowSeconds);
    this.#release(-Infinity);
  }

  /** Delivers all of the microphone's audio that is still waiting. */
  flush(): void {
    this.#release(Infinity);
  }

  #store(samples: CapturedSamples): void {
    const buffer = this.#buffer;
    let filled = (this.#endFrame - this.#firstFrame) * COMPUTER_CHANNEL_COUNT;
    if (filled + samples.length > buffer.length) {
      buffer.copyWithin(0, filled - buffer.length / 2, filled);
      filled = buffer.length / 2;
      this.#firstFrame = this.#endFrame - filled / COMPUTER_CHANNEL_COUNT;
    }
    buffer.set(samples, filled);
    this.#endFrame += samples.length / COMPUTER_CHANNEL_COUNT;
  }

  /** Delivers each waiting chunk whose partner has come, or that has waited since before `overdueSeconds`. */
  #release(overdueSeconds: number): void {
    const { sampleRate, channelCount } = this.format;
    while (this.#waiting.length > 0) {
      const [{ samples, sinceSeconds }] = this.#waiting;
      const frameCount = samples.length / channelCount;
      const wanted = this.#clock.frameAt(this.microphoneClock.secondsOf(this.#microphoneFrame));
      const isSettling = this.#endFrame - this.#runStartFrame < SETTLING_SECONDS * sampleRate;
      const jumpFrames = (isSettling ? SETTLING_JUMP_SECONDS : JUMP_SECONDS) * sampleRate;
      const position = Math.abs(wanted - this.#position) < jumpFrames ? this.#position : wanted;
      const change = (wanted - position) / (CATCH_UP_SECONDS * sampleRate);
      const speed = 1 + Math.max(-MOST_SPEED_CHANGE, Math.min(MOST_SPEED_CHANGE, change));
      const hasCome = position + frameCount * speed + TAPS / 2 < this.#endFrame;
      if (!hasCome && sinceSeconds > overdueSeconds) return;
      this.#hasRunDry ||= !hasCome;
      this.#waiting.shift();
      this.deliver(this.#join(samples, position, speed));
      this.#position = position + frameCount * speed;
      this.#microphoneFrame += frameCount;
    }
  }

  #join(samples: CapturedSamples, position: number, speed: number): CapturedSamples {
    const { channelCount } = this.format;
    const [frameCount, stride] = [samples.length / channelCount, channelCount + COMPUTER_CHANNEL_COUNT];
    const joined = newSamples(samples, frameCount * stride);
    for (let frame = 0; frame < frameCount; frame++) {
      for (let channel = 0; channel < channelCount; channel++) {
        joined[frame * stride + channel] = samples[frame * channelCount + channel];
      }
      this.#interpolate(position + frame * speed, joined, frame * stride + channelCount);
    }
    return joined;
  }

  /** Leaves silence where the buffer does not reach. */
  #interpolate(position: number, target: CapturedSamples, offset: number): void {
    const first = Math.floor(position) - TAPS / 2 + 1;
    if (!(first >= this.#firstFrame && first + TAPS <= this.#endFrame)) return;
    const [buffer, weights] = [this.#buffer, this.#weights];
    const phase = (position - Math.floor(position)) * PHASES;
    const [row, between] = [Math.floor(phase) * TAPS, phase - Math.floor(phase)];
    let left = 0;
    let right = 0;
    for (let tap = 0, at = (first - this.#firstFrame) * 2; tap < TAPS; tap++, at += 2) {
      const weight = weights[row + tap] + between * (weights[row + TAPS + tap] - weights[row + tap]);
      left += weight * buffer[at];
      right += weight * buffer[at + 1];
    }
    target[offset] = left;
    target[offset + 1] = right;
  }
}
