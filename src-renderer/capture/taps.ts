/** Web Audio works in pieces of this many frames. */
export const QUANTUM_FRAMES = 128;

/** How long a quantum waits to be found in the device's stream, and how long that stream waits for the worklet. */
const QUANTUM_WAIT_SECONDS = 0.1;
const DEVICE_WAIT_SECONDS = 0.2;

/** A device stream that has not begun after this much sound is no longer waited for. */
const DEVICE_START_SECONDS = 1;

/** A way for a track's audio to reach the main process. All audio is interleaved. */
export interface Tap {
  /** Takes each chunk of the device's own stream. */
  hearDevice(samples: Float32Array): void;
  /** Delivers the audio that is still buffered. */
  flush(): void;
}

type Deliver = (samples: Float32Array) => void;

/** Records the device's own stream, so no second clock is involved. */
export function directTap(deliver: Deliver): Tap {
  return { hearDevice: deliver, flush: () => undefined };
}

/**
 * Records what the worklet hears. Web Audio pads its input with silence when the microphone is late, and drops some
 * when the output is, and reports neither. So each quantum is looked up in the device's own stream: padding is left
 * out, and what was dropped is filled in. Where that stream never starts, the worklet's sound is taken on trust.
 */
export class WorkletTap implements Tap {
  readonly #quanta: Float32Array[] = [];
  /** The device's audio from the first frame that has not been delivered. */
  #device: Float32Array | undefined;
  #alone = false;

  constructor(
    private readonly format: { readonly sampleRate: number; readonly channelCount: number },
    private readonly deliver: Deliver,
  ) {}

  /** Takes whole quanta. */
  hearWorklet(samples: Float32Array): void {
    const size = QUANTUM_FRAMES * this.format.channelCount;
    for (let offset = 0; offset < samples.length; offset += size) {
      const quantum = samples.subarray(offset, offset + size);
      if (this.#device || this.#alone || !isSilent(quantum)) this.#quanta.push(quantum);
    }
    this.#alone ||= !this.#device && this.#queuedSeconds() > DEVICE_START_SECONDS;
    if (this.#alone) this.#quanta.splice(0).forEach((quantum) => this.deliver(quantum));
    else this.#match();
  }

  hearDevice(samples: Float32Array): void {
    this.#alone = false;
    this.#device = appended(this.#device ?? new Float32Array(), samples);
    this.#match();
    const { sampleRate, channelCount } = this.format;
    this.#fill(this.#device.length - Math.round(DEVICE_WAIT_SECONDS * sampleRate) * channelCount);
  }

  flush(): void {
    this.#fill(this.#device?.length ?? 0);
  }

  #queuedSeconds(): number {
    return (this.#quanta.length * QUANTUM_FRAMES) / this.format.sampleRate;
  }

  #match(): void {
    while (this.#device && this.#quanta.length > 0) {
      const [quantum] = this.#quanta;
      const silent = isSilent(quantum);
      const offset = find(quantum, silent ? this.#device.subarray(0, quantum.length) : this.#device, this.format);
      if (offset >= 0) {
        this.#fill(offset);
        this.deliver(quantum);
        this.#device = this.#device.subarray(quantum.length);
      } else {
        const padding = silent && this.#device.length >= quantum.length;
        if (!padding && this.#queuedSeconds() < QUANTUM_WAIT_SECONDS) return;
      }
      this.#quanta.shift();
    }
  }

  #fill(sampleCount: number): void {
    if (!this.#device || sampleCount <= 0) return;
    this.deliver(this.#device.subarray(0, sampleCount));
    this.#device = this.#device.subarray(sampleCount);
  }
}

/**
 * Joins `more` to `samples`, in the spare room after `samples` if there is enough, so that few chunks
 * cost a whole copy.
 */
function appended(samples: Float32Array, more: Float32Array): Float32Array {
  const length = samples.length + more.length;
  const fits = samples.byteOffset + samples.byteLength + more.byteLength <= samples.buffer.byteLength;
  const joined = fits
    ? new Float32Array(samples.buffer, samples.byteOffset, length)
    : new Float32Array(4 * length).subarray(0, length);
  if (!fits) joined.set(samples);
  joined.set(more, samples.length);
  return joined;
}

function isSilent(samples: Float32Array): boolean {
  return samples.every((sample) => sample === 0);
}

/** The first frame's offset at which `samples` contains `quantum`, or -1. */
function find(quantum: Float32Array, samples: Float32Array, { channelCount }: { channelCount: number }): number {
  const lastOffset = samples.length - quantum.length;
  // On a busy machine most quanta come too late to be found, so a search that fails has to be quick.
  const nextCandidate = (from: number): number => samples.indexOf(quantum[0], from);
  for (let offset = nextCandidate(0); offset >= 0 && offset <= lastOffset; offset = nextCandidate(offset + 1)) {
    if (offset % channelCount !== 0) continue;
    let same = 0;
    while (same < quantum.length && samples[offset + same] === quantum[same]) same++;
    if (same === quantum.length) return offset;
  }
  return -1;
}
