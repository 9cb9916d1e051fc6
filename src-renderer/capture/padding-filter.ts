/** Web Audio works in pieces of this many frames, and pads with whole ones. */
export const QUANTUM_FRAMES = 128;

/** How far the device's own stream and the worklet's may be out of step. */
const SKEW_SECONDS = 0.2;
const MAX_HELD_BATCHES = 50;

/**
 * When the microphone is late, Web Audio hands the worklet silence that the device never made, and for ever if the
 * device has died. This takes it out again: silence passes only while the device's own stream has some too.
 */
export class PaddingFilter {
  readonly #held: { samples: Float32Array; deviceFrame: number }[] = [];
  readonly #quantumSamples: number;
  readonly #skewFrames: number;
  #deviceFrame = 0;
  #zeroRun = 0;
  #lastSilenceFrame = -Infinity;
  #framesSinceDevice = 0;

  constructor(
    private readonly format: { readonly sampleRate: number; readonly channelCount: number },
    private readonly deliver: (samples: Float32Array) => void,
  ) {
    this.#quantumSamples = QUANTUM_FRAMES * format.channelCount;
    this.#skewFrames = SKEW_SECONDS * format.sampleRate;
  }

  witness(deviceSamples: Float32Array): void {
    this.#deviceFrame += deviceSamples.length / this.format.channelCount;
    this.#framesSinceDevice = 0;
    for (const sample of deviceSamples) {
      this.#zeroRun = sample === 0 ? this.#zeroRun + 1 : 0;
      if (this.#zeroRun >= this.#quantumSamples) this.#lastSilenceFrame = this.#deviceFrame;
    }
    this.#drain(MAX_HELD_BATCHES);
  }

  /** Takes whole quanta from the worklet. */
  add(samples: Float32Array): void {
    this.#framesSinceDevice += samples.length / this.format.channelCount;
    this.#held.push({ samples, deviceFrame: this.#deviceFrame });
    this.#drain(MAX_HELD_BATCHES);
  }

  flush(): void {
    this.#drain(0);
  }

  #drain(maxHeld: number): void {
    const deviceIsSilent =
      this.#framesSinceDevice < 2 * this.#skewFrames &&
      this.#deviceFrame - this.#lastSilenceFrame < 2 * this.#skewFrames;
    while (this.#held.length > 0) {
      const { samples, deviceFrame } = this.#held[0];
      const kept = deviceIsSilent ? samples : this.#withoutSilence(samples);
      const deviceMayYetAgree = kept !== samples && this.#deviceFrame - deviceFrame < this.#skewFrames;
      if (deviceMayYetAgree && this.#held.length <= maxHeld) return;
      this.#held.shift();
      this.deliver(kept);
    }
  }

  #withoutSilence(samples: Float32Array): Float32Array {
    const sounding: Float32Array[] = [];
    for (let offset = 0; offset < samples.length; offset += this.#quantumSamples) {
      const quantum = samples.subarray(offset, offset + this.#quantumSamples);
      if (quantum.some((sample) => sample !== 0)) sounding.push(quantum);
    }
    if (sounding.length * this.#quantumSamples === samples.length) return samples;
    const kept = new Float32Array(sounding.length * this.#quantumSamples);
    sounding.forEach((quantum, index) => kept.set(quantum, index * this.#quantumSamples));
    return kept;
  }
}
