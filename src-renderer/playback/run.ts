import type { FrameRange } from '../../src-main/api/call';
import { call } from '../state/bridge';
import type { Output } from './output';
import type { FromWorklet, ToWorklet } from './protocol';
import { Route, type Leg } from './route';

/** The first read is short, so that sound starts at once. */
const FIRST_BLOCK_FRAMES = 8192;
const BLOCK_FRAMES = 32768;
const READ_AHEAD_SECONDS = 3;
/** A change takes effect this far ahead of the output, which is time enough to fetch the new audio. */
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
  /** Counts diversions, so that a read from before one is thrown away. */
  private turn = 0;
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
  }

  /** Reads again what has not yet been played, after moving every position. The sound goes on without a gap. */
  divert(move: (frame: number) => number, paused: boolean, ranges?: readonly FrameRange[]): void {
    const lead = paused ? 0 : CHANGE_LEAD_SECONDS * this.plan.sampleRate;
    this.turn++;
    this.route.ranges = ranges ?? this.route.ranges.map(({ start, end }) => ({ start: move(start), end: move(end) }));
    this.route.divert(Math.ceil(this.report.offset + lead), move);
    this.send({ kind: 'audio', offset: this.route.end, samples: new Float32Array() });
    void this.readAhead();
  }

  stop(): void {
    this.send({ kind: 'reset', run: 0, step: 1 });
    this.stopped = true;
    clearTimeout(this.endTimer);
    this.release();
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
        const leg = this.route.next(this.route.end === 0 ? FIRST_BLOCK_FRAMES : BLOCK_FRAMES, this.plan.isLooping());
        if (!leg) return this.endOncePlayed();
        await this.queue(leg);
      }
    } catch (error) {
      if (!this.stopped) this.plan.onError(error);
    } finally {
      this.reading = false;
    }
  }

  private async queue({ offset, start, frameCount, repeats }: Leg): Promise<void> {
    const { turn } = this;
    const once = await call('getPlayback', { id: this.plan.documentId, start, frameCount });
    // A diversion may have cut this leg short, or dropped it.
    const keptFrames = turn === this.turn ? frameCount * repeats : this.route.end - offset;
    if (this.stopped || keptFrames <= 0) return;
    const samples = new Float32Array(frameCount * 2 * repeats);
    for (let round = 0; round < repeats; round++) samples.set(once, round * frameCount * 2);
    this.send({ kind: 'audio', offset, samples: samples.subarray(0, keptFrames * 2) });
  }

  private endOncePlayed(): void {
    if (this.report.offset < this.route.end) return;
    this.endTimer = window.setTimeout(this.plan.onEnd, (this.output.context.outputLatency || 0) * 1000);
  }
}
