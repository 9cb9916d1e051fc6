import { notices } from '../state/notices.svelte';
import workletUrl from './playback-worklet?worker&url';
import { PLAYBACK_PROCESSOR } from './worklet-messages';

/** The range of sample rates that Web Audio accepts in every Electron version that Riffle supports. */
const LOWEST_RATE = 8000;
const HIGHEST_RATE = 384_000;
/** The output buffer is twice the smallest size, so a busy machine drops out less and playback still starts at once. */
const BUFFER_SECONDS = 0.02;
/** An output that is unused for this long is suspended, which frees the device and the processor. */
const IDLE_MS = 30_000;

interface SinkContext extends AudioContext {
  setSinkId(id: string): Promise<void>;
}

/**
 * The audio context and playback worklet for one sample rate and device. The system resamples if the
 * device needs it.
 */
export class AudioOutput {
  readonly context: AudioContext;
  /** Frames of audio for each frame of output: 1, except at rates that Web Audio refuses. */
  readonly step: number;
  readonly node: Promise<AudioWorkletNode>;
  private referenceCount = 0;
  private wasRetained = false;
  private suspendTimer = 0;

  private constructor(
    private readonly sampleRate: number,
    private readonly deviceId: string,
  ) {
    const rate = sampleRate < LOWEST_RATE ? sampleRate * Math.ceil(LOWEST_RATE / sampleRate) : sampleRate;
    this.context = new AudioContext({ sampleRate: Math.min(rate, HIGHEST_RATE), latencyHint: BUFFER_SECONDS });
    this.step = sampleRate / this.context.sampleRate;
    this.node = this.connect();
  }

  private static current: AudioOutput | null = null;

  /**
   * Returns a running output, which replaces the last if the rate or device differs. Opening is slow, so
   * call it early.
   */
  static wake(sampleRate: number, deviceId: string): AudioOutput {
    if (AudioOutput.current?.sampleRate !== sampleRate || AudioOutput.current.deviceId !== deviceId) {
      AudioOutput.current?.close();
      AudioOutput.current = new AudioOutput(sampleRate, deviceId);
    }
    // Retaining resumes the output, and releasing restarts its idle timer.
    AudioOutput.current.retain();
    AudioOutput.current.release();
    return AudioOutput.current;
  }

  /** Opens the default device and leaves it suspended. Resuming an output is much quicker than opening one. */
  static prepare(sampleRate: number): void {
    if (AudioOutput.current) return;
    const output = (AudioOutput.current = new AudioOutput(sampleRate, ''));
    void output.node.then(async () => {
      if (AudioOutput.current === output && !output.wasRetained) await output.context.suspend();
    });
  }

  /** Keeps the output running until a matching `release`. */
  retain(): void {
    this.referenceCount++;
    this.wasRetained = true;
    clearTimeout(this.suspendTimer);
    // `context.state` can still be 'running' after a call to `suspend`, so resume without checking it.
    this.context.resume().catch(() => undefined);
  }

  release(): void {
    if (--this.referenceCount > 0 || this.context.state === 'closed') return;
    this.suspendTimer = window.setTimeout(() => void this.context.suspend(), IDLE_MS);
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

  /** Closes the context once its worklet has loaded. Closing it sooner would make the loading fail. */
  private close(): void {
    clearTimeout(this.suspendTimer);
    // No later `release` may start the idle timer of a closed output.
    this.referenceCount = Infinity;
    void this.node.finally(() => this.context.close());
  }
}
