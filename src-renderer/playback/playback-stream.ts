import type { FrameRange } from '../../src-main/api/frame-range';
import { call } from '../state/bridge';
import type { AudioOutput } from './audio-output';
import { PlayOrder, type Segment } from './play-order';
import type { FromWorklet, ToWorklet } from './worklet-messages';

/** The worklet is sent at least this many frames at a time, so that it has enough to play while the next are read. */
const BLOCK_FRAMES = 32768;
const READ_AHEAD_SECONDS = 3;
/**
 * An edit or a change of loop is heard this far ahead of the output, which usually leaves time to read
 * the new audio.
 */
const CHANGE_LEAD_SECONDS = 0.12;

export interface StreamOptions {
  readonly documentId: string;
  readonly sampleRate: number;
  readonly ranges: readonly FrameRange[];
  readonly startFrame: number;
  isLooping(): boolean;
  onEnd(): void;
  onError(error: unknown): void;
}

let lastStreamId = 0;

/** Streams a document's audio from the main process to the worklet, a few seconds ahead. It lasts from Play to Stop. */
export class PlaybackStream {
  private readonly id = ++lastStreamId;
  private readonly order: PlayOrder;
  private report: FromWorklet = { streamId: this.id, offset: 0, contextSeconds: 0 };
  private reading = false;
  private stopped = false;
  private endTimer = 0;

  constructor(
    private readonly output: AudioOutput,
    private readonly options: StreamOptions,
  ) {
    this.order = new PlayOrder(options.ranges, options.startFrame);
    output.retain();
    output.node.then((node) => {
      node.port.onmessage = ({ data }: MessageEvent<FromWorklet>) => this.receive(data);
    }, options.onError);
    this.send({ kind: 'reset', streamId: this.id, step: output.step });
    void this.readAhead();
  }

  /** The frame that is being heard now. */
  get frame(): number {
    const heardSeconds = this.output.context.getOutputTimestamp().contextTime ?? 0;
    const ahead = Math.min(0.03, heardSeconds - this.report.contextSeconds) * this.options.sampleRate;
    return this.order.frameAt(this.report.offset === 0 ? 0 : Math.max(0, this.report.offset + ahead));
  }

  setPaused(paused: boolean): void {
    this.send({ kind: 'pause', paused });
    // The time spent paused must not count as audio played since the last report.
    if (!paused) this.report = { ...this.report, contextSeconds: this.output.context.currentTime };
  }

  /**
   * Reads the unplayed audio again, with every position mapped through `move`, or from new `ranges` if they are given.
   * The old audio plays until the new arrives, so a slow read delays the change and leaves no gap.
   */
  requeue(move: (frame: number) => number, paused: boolean, ranges?: readonly FrameRange[]): void {
    const offset = paused ? this.report.offset : this.renderedOffset() + CHANGE_LEAD_SECONDS * this.options.sampleRate;
    this.order.ranges = ranges ?? this.order.ranges.map(({ start, end }) => ({ start: move(start), end: move(end) }));
    this.order.replanFrom(Math.ceil(offset), move);
    if (paused) this.dropFrom(this.order.end);
    else if (!this.options.isLooping()) this.dropFrom(this.order.finalOffset);
    void this.readAhead();
  }

  stop(): void {
    this.send({ kind: 'reset', streamId: 0, step: 1 });
    this.stopped = true;
    clearTimeout(this.endTimer);
    this.output.release();
  }

  /** Estimates the offset that the worklet has reached, since its last report is out of date when the page was busy. */
  private renderedOffset(): number {
    const { offset, contextSeconds } = this.report;
    if (offset === 0) return 0;
    return offset + Math.max(0, this.output.context.currentTime - contextSeconds) * this.options.sampleRate;
  }

  private dropFrom(offset: number): void {
    this.send({ kind: 'audio', offset, samples: new Float32Array() });
  }

  private send(message: ToWorklet): void {
    this.output.node.then((node) => node.port.postMessage(message), this.options.onError);
  }

  private receive(report: FromWorklet): void {
    if (report.streamId !== this.id) return;
    this.report = report;
    this.order.forgetBefore(report.offset - this.options.sampleRate);
    void this.readAhead();
  }

  private async readAhead(): Promise<void> {
    if (this.reading) return;
    this.reading = true;
    clearTimeout(this.endTimer);
    try {
      while (!this.stopped && this.order.end - this.report.offset < READ_AHEAD_SECONDS * this.options.sampleRate) {
        const segments = this.order.nextBlock(BLOCK_FRAMES, this.options.isLooping());
        if (segments.length === 0) return this.endOncePlayed();
        await this.queue(segments);
      }
    } catch (error) {
      if (!this.stopped) this.options.onError(error);
    } finally {
      this.reading = false;
    }
  }

  private async queue(segments: readonly Segment[]): Promise<void> {
    const { documentId: id } = this.options;
    const parts = await Promise.all(
      segments.map(({ start, frameCount }) => call('getPlayback', { id, start, frameCount })),
    );
    // `requeue` may have discarded these segments during the read. If it only cut them short, the next
    // block replaces the rest.
    if (this.stopped || this.order.end <= segments[0].offset) return;
    const samples = new Float32Array(
      2 * segments.reduce((sum, segment) => sum + segment.frameCount * segment.repeats, 0),
    );
    segments.forEach(({ offset, frameCount, repeats }, index) => {
      const firstFrame = offset - segments[0].offset;
      for (let round = 0; round < repeats; round++) samples.set(parts[index], (firstFrame + round * frameCount) * 2);
    });
    this.send({ kind: 'audio', offset: segments[0].offset, samples });
  }

  private endOncePlayed(): void {
    this.dropFrom(this.order.end);
    if (this.report.offset < this.order.end) return;
    this.endTimer = window.setTimeout(this.options.onEnd, (this.output.context.outputLatency || 0) * 1000);
  }
}
