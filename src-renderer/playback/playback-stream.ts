import type { FrameRange } from '../../src-main/api/frame-range';
import type { AudioOutput } from './audio-output';
import type { OutputLevels } from './output-meter';
import { PlayOrder, type Segment } from './play-order';
import type { Timeline } from './timeline';
import type { FromWorklet, ToWorklet, Volume } from './worklet-messages';

interface Pace {
  /** The worklet is sent at least this many frames at a time, so that it has enough to play while the next are read. */
  blockFrames(sampleRate: number): number;
  readonly readAheadSeconds: number;
  /** A change is heard this far ahead of the output, which usually leaves time to read the new audio. */
  readonly changeLeadSeconds: number;
}

const STORED: Pace = { blockFrames: () => 32768, readAheadSeconds: 3, changeLeadSeconds: 0.12 };
/** Live audio that comes late is faded in from wherever the output has got to, so it needs no lead. */
const LIVE: Pace = {
  blockFrames: (sampleRate) => Math.ceil(sampleRate * 0.15),
  readAheadSeconds: 1.5,
  changeLeadSeconds: 0,
};

export interface StreamOptions {
  readonly source: Timeline;
  readonly sampleRate: number;
  readonly ranges: readonly FrameRange[];
  readonly startFrame: number;
  readonly volume: Volume;
  isLooping(): boolean;
  onLevels(levels: OutputLevels): void;
  onEnd(): void;
  onError(error: unknown): void;
}

let lastStreamId = 0;

/**
 * Streams audio from the main process to the worklet, a few seconds ahead. It lasts from Play to Stop. Its frames count
 * in its source.
 */
export class PlaybackStream {
  private readonly id = ++lastStreamId;
  private readonly order: PlayOrder;
  private report: FromWorklet = { streamId: this.id, offset: 0, contextSeconds: 0 };
  private source: Timeline;
  /** The next block that is planned does not continue the one before it, and must fade in from it. */
  private isFadeDue = false;
  private reading = false;
  private stopped = false;
  private endTimer = 0;

  constructor(
    private readonly output: AudioOutput,
    private readonly options: StreamOptions,
  ) {
    this.source = options.source;
    this.order = new PlayOrder(options.ranges, options.startFrame);
    this.forgetSilences();
    output.retain();
    output.node.then((node) => {
      node.port.onmessage = ({ data }: MessageEvent<FromWorklet>) => this.receive(data);
    }, options.onError);
    this.send({ kind: 'reset', streamId: this.id, step: output.step });
    this.setVolume(options.volume);
    void this.readAhead();
  }

  private get pace(): Pace {
    return this.source.isLive ? LIVE : STORED;
  }

  /** The frame that is being heard now. */
  get frame(): number {
    const heardSeconds = this.output.context.getOutputTimestamp().contextTime ?? 0;
    const ahead = Math.min(0.03, heardSeconds - this.report.contextSeconds) * this.options.sampleRate;
    return this.order.frameAt(this.report.offset === 0 ? 0 : Math.max(0, this.report.offset + ahead));
  }

  setVolume(volume: Volume): void {
    this.send({ kind: 'volume', ...volume });
  }

  setPaused(paused: boolean): void {
    this.send({ kind: 'pause', paused });
    // The time spent paused must not count as audio played since the last report.
    if (!paused) this.report = { ...this.report, contextSeconds: this.output.context.currentTime };
  }

  /**
   * Plays `ranges` of `source` from now on, starting at the present position mapped through `move`. The old audio plays
   * until the new arrives, so a slow read delays the change and leaves no gap.
   */
  requeue(source: Timeline, ranges: readonly FrameRange[], move: (frame: number) => number, paused: boolean): void {
    // Stored audio changes exactly at a frame after an edit, but a new speed or mix would click there.
    this.isFadeDue ||= source.isLive || !source.isHeardLike(this.source);
    [this.source, this.order.ranges] = [source, ranges];
    this.forgetSilences();
    const leadFrames = this.pace.changeLeadSeconds * this.options.sampleRate;
    const offset = paused ? this.report.offset : this.renderedOffset() + leadFrames;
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

  private forgetSilences(): void {
    this.order.searched = this.source.hearing.silence && { start: 0, end: 0, silences: [] };
  }

  private async search(from: number): Promise<void> {
    const { source } = this;
    const searched = await source.findSilences(from);
    if (source === this.source) this.order.searched = searched;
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
    if (report.levels && !this.stopped) this.options.onLevels(report.levels);
    this.order.forgetBefore(report.offset - this.options.sampleRate);
    void this.readAhead();
  }

  private async readAhead(): Promise<void> {
    if (this.reading) return;
    this.reading = true;
    clearTimeout(this.endTimer);
    try {
      const { sampleRate } = this.options;
      while (!this.stopped && this.order.end - this.report.offset < this.pace.readAheadSeconds * sampleRate) {
        const segments = this.order.nextBlock(this.pace.blockFrames(sampleRate), this.options.isLooping());
        const from = this.order.frameToSearch(this.options.isLooping());
        if (segments.length > 0) await this.queue(segments);
        else if (from !== null) await this.search(from);
        else return this.endOncePlayed();
      }
    } catch (error) {
      if (!this.stopped) this.options.onError(error);
    } finally {
      this.reading = false;
    }
  }

  private async queue(segments: readonly Segment[]): Promise<void> {
    const { source, isFadeDue: isChange } = this;
    this.isFadeDue = false;
    const parts = await Promise.all(segments.map(({ start, frameCount }) => source.read(start, frameCount)));
    // `requeue` may have discarded these segments during the read. If it only cut them short, the next
    // block replaces the rest.
    if (this.stopped || this.order.end <= segments[0].offset) return void (this.isFadeDue ||= isChange);
    const samples = new Float32Array(
      2 * segments.reduce((sum, segment) => sum + segment.frameCount * segment.repeats, 0),
    );
    segments.forEach(({ offset, frameCount, repeats }, index) => {
      const firstFrame = offset - segments[0].offset;
      for (let round = 0; round < repeats; round++) samples.set(parts[index], (firstFrame + round * frameCount) * 2);
    });
    const [{ offset }] = segments;
    this.send(
      source.isLive || isChange ? { kind: 'overlay', offset, samples, isChange } : { kind: 'audio', offset, samples },
    );
  }

  private endOncePlayed(): void {
    this.dropFrom(this.order.end);
    if (this.report.offset < this.order.end) return;
    this.endTimer = window.setTimeout(this.options.onEnd, (this.output.context.outputLatency || 0) * 1000);
  }
}
