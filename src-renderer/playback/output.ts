import { notices } from '../state/notices.svelte';
import workletUrl from './playback-worklet?worker&url';
import { PLAYBACK_PROCESSOR } from './protocol';

/** The rates that Web Audio accepts on every version that Riffle runs on. */
const LOWEST_RATE = 8000;
const HIGHEST_RATE = 384_000;
/** Twice the smallest buffer: a busy machine drops out less, and playback still starts at once. */
const BUFFER_SECONDS = 0.02;
/** An idle output is put to sleep, which frees the device and the processor. */
const IDLE_MS = 30_000;

interface SinkContext extends AudioContext {
  setSinkId(id: string): Promise<void>;
}

/** The way to the speakers for one sample rate and device. The system resamples, and only if the device needs it. */
export class Output {
  readonly context: AudioContext;
  /** Frames of audio for each frame of output: 1, except at rates that Web Audio refuses. */
  readonly step: number;
  readonly node: Promise<AudioWorkletNode>;
  private users = 0;
  private wasHeld = false;
  private sleepTimer = 0;

  private constructor(
    private readonly sampleRate: number,
    private readonly deviceId: string,
  ) {
    const rate = sampleRate < LOWEST_RATE ? sampleRate * Math.ceil(LOWEST_RATE / sampleRate) : sampleRate;
    this.context = new AudioContext({ sampleRate: Math.min(rate, HIGHEST_RATE), latencyHint: BUFFER_SECONDS });
    this.step = sampleRate / this.context.sampleRate;
    this.node = this.connect();
  }

  private static current: Output | null = null;

  /** Opening takes longer than playback may take to start, so this is called ahead of need. */
  static ready(sampleRate: number, deviceId: string): Output {
    if (Output.current?.sampleRate !== sampleRate || Output.current.deviceId !== deviceId) {
      Output.current?.close();
      Output.current = new Output(sampleRate, deviceId);
    }
    Output.current.hold()();
    return Output.current;
  }

  /** Opens the default device and leaves it asleep. Waking it is much quicker than opening it. */
  static prepare(sampleRate: number): void {
    if (Output.current) return;
    const output = (Output.current = new Output(sampleRate, ''));
    void output.node.then(async () => {
      if (Output.current === output && !output.wasHeld) await output.context.suspend();
    });
  }

  /** Keeps the output awake until the returned function is called. */
  hold(): () => void {
    this.users++;
    this.wasHeld = true;
    clearTimeout(this.sleepTimer);
    // The state can lag behind a request to sleep, so it is not consulted.
    this.context.resume().catch(() => undefined);
    return () => {
      if (--this.users > 0 || this.context.state === 'closed') return;
      this.sleepTimer = window.setTimeout(() => void this.context.suspend(), IDLE_MS);
    };
  }

  private async connect(): Promise<AudioWorkletNode> {
    const context = this.context as SinkContext;
    await context.audioWorklet.addModule(workletUrl);
    if (this.deviceId) {
      await context.setSinkId(this.deviceId).catch(() => {
        notices.show('warning', 'The chosen output is not connected, so Riffle is playing through the default one.');
      });
    }
    const node = new AudioWorkletNode(context, PLAYBACK_PROCESSOR, { numberOfInputs: 0, outputChannelCount: [2] });
    node.connect(context.destination);
    return node;
  }

  /** A context that closes while its worklet loads would reject, so this waits for that. */
  private close(): void {
    clearTimeout(this.sleepTimer);
    this.users = Infinity;
    void this.node.finally(() => this.context.close());
  }
}
