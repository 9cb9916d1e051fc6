import type { FrameRange } from '../../src-main/api/frame-range';
import { call } from '../state/bridge';
import type { Output } from './output';
import type { FromWorklet, ToWorklet } from './protocol';
import { Route, type Leg } from './route';

/** The worklet gets at least this much at a time, so that it has enough to play while the next block is read. */
const BLOCK_FRAMES = 32768;
const READ_AHEAD_SECONDS = 3;
/** A change takes effect this far ahead of the output, which is usually time enough to fetch the new audio. */
const CHANGE_LEAD_SECONDS = 0.12;

export interface RunPlan {
  readonly documentId: string;
  readonly sampleRate: number;
  readonly ranges: readonly FrameRange[];
  readonly from: number;
  isLooping(): boolean;
  onEnd(): void;
  onError(error: unknown): void;
}

let lastRunNumber = 0;

/** One run of playback, from Play to Stop. It streams from the main process, a few seconds ahead of the output. */
export class Run {
  private readonly number = ++lastRunNumber;
  private readonly route: Route;
  private readonly release: () => void;
  private report: FromWorklet = { run: this.number, offset: 0, contextSeconds: 0 };
  private reading = false;
  private stopped = false;
  private endTimer = 0;

  constructor(
    private readonly output: Output,
    private readonly plan: RunPlan,
  ) {
    this.route = new Route(plan.ranges, plan.from);
    this.release = output.hold();
    output.node.then((node) => {
      node.port.onmessage = ({ data }: MessageEvent<FromWorklet>) => this.receive(data);
    }, plan.onError);
    this.send({ kind: 'reset', run: this.number, step: output.step });
    void this.readAhead();
  }

  /** The frame that is being heard now. */
  get frame(): number {
    const heardSeconds = this.output.context.getOutputTimestamp().contextTime ?? 0;
    const ahead = Math.min(0.03, heardSeconds - this.report.contextSeconds) * this.plan.sampleRate;
    return this.route.frameAt(this.report.offset === 0 ? 0 : Math.max(0, this.report.offset + ahead));
  }

  setPaused(paused: boolean): void {
    this.send({ kind: 'pause', paused });
    // The time spent paused must not count as audio played since the last report.
    if (!paused) this.report = { ...this.report, contextSeconds: this.output.context.currentTime };
  }

  /**
   * Reads again what has not yet been played, after moving every position. The old audio plays on until the new has
   * come, so a slow read delays the change and leaves no gap.
   */
  divert(move: (frame: number) => number, paused: boolean, ranges?: readonly FrameRange[]): void {
    const offset = paused ? this.report.offset : this.renderedOffset() + CHANGE_LEAD_SECONDS * this.plan.sampleRate;
    this.route.ranges = ranges ?? this.route.ranges.map(({ start, end }) => ({ start: move(start), end: move(end) }));
    this.route.divert(Math.ceil(offset), move);
    if (paused) this.dropFrom(this.route.end);
    else if (!this.plan.isLooping()) this.dropFrom(this.route.finalOffset);
    void this.readAhead();
  }

  stop(): void {
    this.send({ kind: 'reset', run: 0, step: 1 });
    this.stopped = true;
    clearTimeout(this.endTimer);
    this.release();
  }

  /** How far the worklet has got by now. Its last report is old when the page has been busy. */
  private renderedOffset(): number {
    const { offset, contextSeconds } = this.report;
    if (offset === 0) return 0;
    return offset + Math.max(0, this.output.context.currentTime - contextSeconds) * this.plan.sampleRate;
  }

  private dropFrom(offset: number): void {
    this.send({ kind: 'audio', offset, samples: new Float32Array() });
  }

  private send(message: ToWorklet): void {
    this.output.node.then((node) => node.port.postMessage(message), this.plan.onError);
  }

  private receive(report: FromWorklet): void {
    if (report.run !== this.number) return;
    this.report = report;
    this.route.forgetBefore(report.offset - this.plan.sampleRate);
    void this.readAhead();
  }

  private async readAhead(): Promise<void> {
    if (this.reading) return;
    this.reading = true;
    clearTimeout(this.endTimer);
    try {
      while (!this.stopped && this.route.end - this.report.offset < READ_AHEAD_SECONDS * this.plan.sampleRate) {
        const legs = this.route.nextBlock(BLOCK_FRAMES, this.plan.isLooping());
        if (legs.length === 0) return this.endOncePlayed();
        await this.queue(legs);
      }
    } catch (error) {
      if (!this.stopped) this.plan.onError(error);
    } finally {
      this.reading = false;
    }
  }

  private async queue(legs: readonly Leg[]): Promise<void> {
    const { documentId: id } = this.plan;
    const parts = await Promise.all(
      legs.map(({ start, frameCount }) => call('getPlayback', { id, start, frameCount })),
    );
    // A diversion may have dropped these legs. If it only cut them short, the next block replaces the rest.
    if (this.stopped || this.route.end <= legs[0].offset) return;
    const samples = new Float32Array(2 * legs.reduce((sum, leg) => sum + leg.frameCount * leg.repeats, 0));
    legs.forEach(({ offset, frameCount, repeats }, index) => {
      const firstFrame = offset - legs[0].offset;
      for (let round = 0; round < repeats; round++) samples.set(parts[index], (firstFrame + round * frameCount) * 2);
    });
    this.send({ kind: 'audio', offset: legs[0].offset, samples });
  }

  private endOncePlayed(): void {
    this.dropFrom(this.route.end);
    if (this.report.offset < this.route.end) return;
    this.endTimer = window.setTimeout(this.plan.onEnd, (this.output.context.outputLatency || 0) * 1000);
  }
}
