import { ArrivalClock } from './arrival-clock';
import { BlockSender } from './block-sender';
import { ComputerFollower } from './computer-follower';
import { GapDetector } from './gap-detector';
import type { CapturedSamples, CaptureMessage, CaptureReply, InputFormat } from './port';

const nowSeconds = (): number => performance.now() / 1000;

/** The sending end of a capture port. It times the device's audio, finds its gaps, and adds the computer's sound. */
export class CaptureSender {
  readonly #clock: ArrivalClock;
  readonly #blocks: BlockSender;
  readonly #gaps: GapDetector;
  readonly #follower: ComputerFollower | undefined;
  #deviceFrames = 0;

  constructor(
    private readonly format: InputFormat,
    private readonly post: (message: CaptureMessage) => void,
  ) {
    this.#clock = new ArrivalClock(format.sampleRate);
    this.#blocks = new BlockSender(format, post, (frame) => this.#timeOf(frame));
    this.#gaps = new GapDetector(format.sampleRate, (gap) => post({ type: 'gap', ...gap }));
    if (format.withComputer)
      this.#follower = new ComputerFollower(format, this.#clock, (joined) => this.#blocks.add(joined));
  }

  /** Call this as each chunk comes from the device, with its timestamp if it has one. */
  noteArrival(frameCount: number, stampSeconds?: number): void {
    const [now, { sampleRate }] = [nowSeconds(), this.format];
    const stampFrames = stampSeconds === undefined ? undefined : stampSeconds * sampleRate;
    this.#gaps.observe(this.#deviceFrames, now * sampleRate, stampFrames);
    this.#deviceFrames += frameCount;
    this.#clock.observe(this.#deviceFrames, now);
  }

  /** Takes the device's audio, which the caller must not change afterwards. */
  add(samples: CapturedSamples): void {
    if (this.#follower) this.#follower.addMicrophone(samples, nowSeconds());
    else this.#blocks.add(samples);
  }

  /** Takes the computer's sound, as stereo at the device's rate. */
  addComputer(samples: CapturedSamples): void {
    this.#follower?.addComputer(samples, nowSeconds());
  }

  receive(reply: CaptureReply): void {
    if (reply.type === 'received') this.#blocks.acknowledge(reply.endFrame);
    else this.#flush('flushed');
  }

  /** Sends what is left, and reports that the device has gone. */
  end(): void {
    this.#flush('ended');
  }

  #flush(type: 'flushed' | 'ended'): void {
    this.#follower?.flush();
    this.#blocks.flush();
    this.#gaps.settle(this.#deviceFrames);
    this.post({ type });
  }

  /** Processes share no steady clock, so the time is given by the wall clock. */
  #timeOf(frame: number): number | undefined {
    const secondsAgo = nowSeconds() - this.#clock.secondsOf(frame) + (this.format.latencySeconds ?? 0);
    return this.#deviceFrames > 0 ? Date.now() - secondsAgo * 1000 : undefined;
  }
}
