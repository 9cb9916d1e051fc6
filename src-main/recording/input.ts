import * as v from 'valibot';
import type { RecordingEvents } from '../api/recording-calls';
import { captureMessage, type CaptureMessage, type CaptureReply, type InputFormat } from '../api/recording-port';
import { fitsSixteenBits, restoreSixteenBits } from './device-samples';
import { RecentAudio } from './recent-audio';

/** The watchdog counts its own ticks, not time, so a main process that was itself held up raises no false alarm. */
const TICK_MS = 250;
const STALL_TICKS = 5;
const DEAD_TICKS = 60;

/** How long to wait for a capture worker's last frames. One that is gone or hung never answers. */
const FLUSH_TICKS = 4;

export interface InputListener {
  /** Interleaved, in the device's channels. */
  audio(samples: Float32Array): void;
  /** Audio was lost `framesAgo` before the end of what has been delivered. */
  gap(framesAgo: number, missingFrames: number): void;
  status(status: RecordingEvents['inputStatus']): void;
  /** Nothing has arrived for so long that nothing will. */
  dead(): void;
}

/** The main process's end of a capture port: checks what arrives, and notices when nothing does. */
export class Input {
  #format: InputFormat | undefined;
  #recent: RecentAudio | undefined;
  #sixteenBit = false;
  #endFrame = 0;
  #acknowledgedFrame = 0;
  #quietTicks = 0;
  #watchdog: NodeJS.Timeout | undefined;
  readonly #flushes: { ticks: number; done(): void }[] = [];

  constructor(
    private readonly reply: (message: CaptureReply) => void,
    private readonly listener: InputListener,
  ) {}

  /** Undefined until the port has opened, and after it has closed. */
  get format(): InputFormat | undefined {
    return this.#format && { ...this.#format, sixteenBit: this.#sixteenBit };
  }

  get stalled(): boolean {
    return this.#quietTicks >= STALL_TICKS;
  }

  /** Throws at a message that is malformed or out of order, and is unchanged by it. */
  receive(data: unknown): void {
    const message = v.parse(captureMessage, data);
    if (message.type === 'open') return this.#open(message);
    if (!this.#format) throw new Error('The capture port is not open.');
    if (message.type === 'block') this.#deliver(message, this.#format);
    else if (message.type === 'gap')
      this.listener.gap(Math.max(0, this.#endFrame - message.frame), message.missingFrames);
    else this.#flushes.shift()?.done();
  }

  /** Holds on to audio that no take wants yet. */
  remember(samples: Float32Array, keepSeconds: number): void {
    this.#recent?.add(samples, keepSeconds * (this.#format?.sampleRate ?? 0));
  }

  /** What is remembered must be unbroken, or a take would begin with a gap that has no marker. */
  forgetAllBut(frameCount: number): void {
    this.#recent?.keepLast(frameCount);
  }

  drainRemembered(): Float32Array[] {
    return this.#recent?.drain() ?? [];
  }

  /** Resolves once everything captured so far has been delivered. */
  flush(): Promise<void> {
    if (!this.#format) return Promise.resolve();
    return new Promise((done) => {
      this.#flushes.push({ ticks: 0, done });
      this.reply({ type: 'flush' });
    });
  }

  close(): void {
    clearInterval(this.#watchdog);
    this.#format = this.#recent = undefined;
    for (const { done } of this.#flushes.splice(0)) done();
  }

  #open({ sampleRate, channelCount, sixteenBit }: InputFormat): void {
    if (this.#watchdog) throw new Error('The capture port was opened twice.');
    this.#format = { sampleRate, channelCount, sixteenBit };
    this.#sixteenBit = sixteenBit;
    this.#recent = new RecentAudio(channelCount);
    this.#watchdog = setInterval(() => this.#tick(), TICK_MS);
    this.#report();
    this.reply({ type: 'received', endFrame: 0 });
  }

  #deliver({ startFrame, samples }: CaptureMessage & { type: 'block' }, format: InputFormat): void {
    if (samples.length % format.channelCount !== 0 || startFrame < this.#endFrame) {
      throw new Error('A captured block holds part of a frame, or came out of order.');
    }
    if (startFrame > this.#endFrame) this.listener.gap(0, startFrame - this.#endFrame);
    this.#endFrame = startFrame + samples.length / format.channelCount;
    if (this.#endFrame - this.#acknowledgedFrame >= format.sampleRate) {
      this.#acknowledgedFrame = this.#endFrame;
      this.reply({ type: 'received', endFrame: this.#endFrame });
    }

    // Some systems claim 16 bits and deliver float, so the claim holds only while the samples bear it out.
    const deeperThanClaimed = this.#sixteenBit && !fitsSixteenBits(samples);
    const changed = deeperThanClaimed || this.stalled;
    this.#sixteenBit &&= !deeperThanClaimed;
    this.#quietTicks = 0;
    if (changed) this.#report();
    if (this.#sixteenBit) restoreSixteenBits(samples);
    this.listener.audio(samples);
  }

  #tick(): void {
    for (const flush of this.#flushes) if (++flush.ticks === FLUSH_TICKS) flush.done();
    this.#quietTicks++;
    if (this.#quietTicks === STALL_TICKS) this.#report();
    if (this.#quietTicks % DEAD_TICKS === 0) this.listener.dead();
  }

  #report(): void {
    this.listener.status({ sixteenBit: this.#sixteenBit, stalled: this.stalled });
  }
}
