import * as v from 'valibot';
import type { InputEvents } from '../../api/calls/input-calls';
import {
  captureMessage,
  sentChannelCount,
  type CaptureMessage,
  type CaptureReply,
  type InputFormat,
  type TakeEncoding,
} from '../../api/capture/port';
import type { Samples } from '../../core/audio';
import { inputDepthOf, type InputDepth } from './input-depth';
import { PreRecordBuffer } from './pre-record-buffer';

/** The watchdog counts ticks and not elapsed time, so a blocked main process is not mistaken for a stalled input. */
const TICK_MS = 250;
const STALL_TICKS = 5;
const DEAD_TICKS = 60;

/** How long to wait for the capture worker's last frames. A worker that has crashed or hung never answers. */
const FLUSH_TICKS = 4;

/** Far above the 50 ms that a block holds. */
const MAX_BLOCK_SECONDS = 2;

export interface CaptureListener {
  /** `samples` is interleaved, and has all of the input's channels. Its last frame was captured at `endMs`. */
  audio(samples: Samples, format: InputFormat, endMs: number): void;
  /** Audio was lost at a point `framesAgo` frames before the end of the audio delivered so far. */
  gap(framesAgo: number, missingFrames: number): void;
  status(status: InputEvents['inputStatus']): void;
  /** No audio has arrived for `DEAD_TICKS`, so the input is taken to have failed. */
  dead(): void;
  unplugged(): void;
}

/**
 * The main process's end of a port on which an input's audio comes. It validates the messages, detects gaps
 * and a stalled microphone, and keeps the pre-record buffer.
 */
export class CaptureInput {
  #format: InputFormat | undefined;
  #preRecord: PreRecordBuffer | undefined;
  #depth: InputDepth | undefined;
  #endFrame = 0;
  #endMs = 0;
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

  get status(): InputEvents['inputStatus'] {
    return { encoding: this.#depth?.delivered ?? null, stalled: this.stalled };
  }

  /** What a take with Automatic depth would be written in now. */
  get automaticEncoding(): TakeEncoding {
    return this.#depth?.automatic ?? 's24';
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
    else if (message.type === 'ended') this.listener.unplugged();
    else this.#flushes.shift()?.done();
  }

  /** Buffers audio that arrives while no take is running, and keeps the last `keepSeconds` of it. */
  addPreRecord(samples: Samples, keepSeconds: number): void {
    this.#preRecord?.add(samples, keepSeconds * (this.#format?.sampleRate ?? 0));
  }

  /** Keeps only the last `frameCount` frames of pre-record. Called after a gap, which the take could not mark. */
  trimPreRecord(frameCount: number): void {
    this.#preRecord?.keepLast(frameCount);
  }

  drainPreRecord(): Samples[] {
    return this.#preRecord?.drain() ?? [];
  }

  /** As `drainPreRecord`, with the time at which each block's last frame was captured. */
  drainTimed(): { samples: Samples; endMs: number }[] {
    const [blocks, format] = [this.drainPreRecord(), this.#format];
    if (!format) return [];
    let samplesLeft = blocks.reduce((sum, { length }) => sum + length, 0);
    const samplesPerMs = (format.sampleRate * sentChannelCount(format)) / 1000;
    return blocks.map((samples) => ({ samples, endMs: this.#endMs - (samplesLeft -= samples.length) / samplesPerMs }));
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

  #open(format: InputFormat): void {
    if (this.#watchdog) throw new Error('The capture port was opened twice.');
    this.#format = format;
    this.#depth = inputDepthOf(format);
    this.#preRecord = new PreRecordBuffer(sentChannelCount(format));
    this.#watchdog = setInterval(() => this.#tick(), TICK_MS);
    this.#reportStatus();
    this.reply({ type: 'received', endFrame: 0 });
  }

  #deliver({ startFrame, samples, endMs = Date.now() }: CaptureMessage & { type: 'block' }, format: InputFormat): void {
    const frameCount = samples.length / sentChannelCount(format);
    const isLikelyLength = frameCount > 0 && frameCount <= MAX_BLOCK_SECONDS * format.sampleRate;
    if (!Number.isInteger(frameCount) || !isLikelyLength || startFrame < this.#endFrame) {
      throw new Error('A captured block is empty or too long, holds part of a frame, or came out of order.');
    }
    if (startFrame > this.#endFrame) this.listener.gap(0, startFrame - this.#endFrame);
    this.#endFrame = startFrame + frameCount;
    this.#endMs = endMs;
    if (this.#endFrame - this.#acknowledgedFrame >= format.sampleRate) {
      this.#acknowledgedFrame = this.#endFrame;
      this.reply({ type: 'received', endFrame: this.#endFrame });
    }

    const { encoding, stalled } = this.status;
    this.#depth?.restore(samples);
    this.#ticksWithoutAudio = 0;
    if (stalled || encoding !== this.status.encoding) this.#reportStatus();
    this.listener.audio(samples, format, endMs);
  }

  #tick(): void {
    for (const flush of this.#flushes) if (++flush.ticks === FLUSH_TICKS) flush.done();
    this.#ticksWithoutAudio++;
    if (this.#ticksWithoutAudio === STALL_TICKS) this.#reportStatus();
    if (this.#ticksWithoutAudio % DEAD_TICKS === 0) this.listener.dead();
  }

  #reportStatus(): void {
    this.listener.status(this.status);
  }
}
