import * as v from 'valibot';
import type { RecordingEvents } from '../api/calls/recording-calls';
import { captureMessage, type CaptureMessage, type CaptureReply, type InputFormat } from '../api/recording-port';
import { InputDepth } from './input-depth';
import { PreRecordBuffer } from './pre-record-buffer';

/** The watchdog counts ticks and not elapsed time, so a blocked main process is not mistaken for a stalled input. */
const TICK_MS = 250;
const STALL_TICKS = 5;
const DEAD_TICKS = 60;

/** How long to wait for the capture worker's last frames. A worker that has crashed or hung never answers. */
const FLUSH_TICKS = 4;

export interface CaptureListener {
  /** `samples` is interleaved, and has all of the device's channels. */
  audio(samples: Float32Array): void;
  /** Audio was lost at a point `framesAgo` frames before the end of the audio delivered so far. */
  gap(framesAgo: number, missingFrames: number): void;
  status(status: RecordingEvents['inputStatus']): void;
  /** No audio has arrived for `DEAD_TICKS`, so the input is taken to have failed. */
  dead(): void;
}

/**
 * The main process's end of the port on which the page sends microphone audio. It validates the messages, detects gaps
 * and a stalled microphone, and keeps the pre-record buffer.
 */
export class CaptureInput {
  #format: InputFormat | undefined;
  #preRecord: PreRecordBuffer | undefined;
  #depth = new InputDepth(false);
  #endFrame = 0;
  #acknowledgedFrame = 0;
  #ticksWithoutAudio = 0;
  #watchdog: NodeJS.Timeout | undefined;
  readonly #flushes: { ticks: number; done(): void }[] = [];

  constructor(
    private readonly reply: (message: CaptureReply) => void,
    private readonly listener: CaptureListener,
  ) {}

  /** Undefined until the port has opened, and after it has closed. */
  get format(): InputFormat | undefined {
    return this.#format;
  }

  /** Whether the audio so far has proved to be 16-bit. Null while it could be of any depth, as silence can. */
  get sixteenBit(): boolean | null {
    return this.#depth.sixteenBit;
  }

  /** Whether the device has delivered audio, and has not stalled since. */
  get isFlowing(): boolean {
    return this.#endFrame > 0 && !this.stalled;
  }

  get stalled(): boolean {
    return this.#ticksWithoutAudio >= STALL_TICKS;
  }

  /** Handles a message from the port. Throws, and changes nothing, if the message is malformed or out of order. */
  receive(data: unknown): void {
    const message = v.parse(captureMessage, data);
    if (message.type === 'open') return this.#open(message);
    if (!this.#format) throw new Error('The capture port is not open.');
    if (message.type === 'block') this.#deliver(message, this.#format);
    else if (message.type === 'gap')
      this.listener.gap(Math.max(0, this.#endFrame - message.frame), message.missingFrames);
    else this.#flushes.shift()?.done();
  }

  /** Buffers audio that arrives while no take is running, and keeps the last `keepSeconds` of it. */
  addPreRecord(samples: Float32Array, keepSeconds: number): void {
    this.#preRecord?.add(samples, keepSeconds * (this.#format?.sampleRate ?? 0));
  }

  /** Keeps only the last `frameCount` frames of pre-record. Called after a gap, which the take could not mark. */
  trimPreRecord(frameCount: number): void {
    this.#preRecord?.keepLast(frameCount);
  }

  drainPreRecord(): Float32Array[] {
    return this.#preRecord?.drain() ?? [];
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
    this.#format = this.#preRecord = undefined;
    for (const { done } of this.#flushes.splice(0)) done();
  }

  #open({ sampleRate, channelCount, sixteenBit }: InputFormat): void {
    if (this.#watchdog) throw new Error('The capture port was opened twice.');
    this.#format = { sampleRate, channelCount, sixteenBit };
    this.#depth = new InputDepth(sixteenBit);
    this.#preRecord = new PreRecordBuffer(channelCount);
    this.#watchdog = setInterval(() => this.#tick(), TICK_MS);
    this.#reportStatus();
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

    const { sixteenBit, stalled } = this;
    this.#depth.restore(samples);
    this.#ticksWithoutAudio = 0;
    if (stalled || sixteenBit !== this.sixteenBit) this.#reportStatus();
    this.listener.audio(samples);
  }

  #tick(): void {
    for (const flush of this.#flushes) if (++flush.ticks === FLUSH_TICKS) flush.done();
    this.#ticksWithoutAudio++;
    if (this.#ticksWithoutAudio === STALL_TICKS) this.#reportStatus();
    if (this.#ticksWithoutAudio % DEAD_TICKS === 0) this.listener.dead();
  }

  #reportStatus(): void {
    this.listener.status({ sixteenBit: this.sixteenBit, stalled: this.stalled });
  }
}
