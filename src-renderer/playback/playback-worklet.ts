import { BlockQueue } from './block-queue';
import { OutputMeter } from './output-meter';
import { PLAYBACK_PROCESSOR, type FromWorklet, type ToWorklet, type Volume } from './worklet-messages';

// TypeScript has no library for the worklet's scope.
declare const currentTime: number;
declare const sampleRate: number;
declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: new () => unknown): void;

const REPORT_SECONDS = 0.03;

class PlaybackProcessor extends AudioWorkletProcessor {
  private queue = new BlockQueue(1);
  private meter = new OutputMeter(sampleRate);
  private volume: Volume = { gain: 1, isMono: false };
  /** The gain at the end of the last block. Null before the first. */
  private gain: number | null = null;
  private streamId = 0;
  private paused = false;
  private reported = { offset: 0, atSeconds: -Infinity };

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<ToWorklet>) => this.receive(data);
  }

  process(_inputs: Float32Array[][], [[left, right]]: Float32Array[][]): boolean {
    const written = this.paused ? 0 : this.queue.fill(left, right);
    const offset = this.queue.position;
    this.meter.add(left, right, written);
    if (written > 0) this.applyVolume([left, right]);
    const due = written < left.length || this.meter.isDue || currentTime - this.reported.atSeconds >= REPORT_SECONDS;
    if (due && offset !== this.reported.offset) {
      const report: FromWorklet = {
        streamId: this.streamId,
        offset,
        contextSeconds: currentTime + written / sampleRate,
        levels:
          written > 0 && (written < left.length || this.meter.isDue) ? this.meter.take(this.volume.isMono) : undefined,
      };
      this.port.postMessage(report);
      this.reported = { offset, atSeconds: currentTime };
    }
    return true;
  }

  /** A change is spread over one block, so that it does not click. The result never passes full scale. */
  private applyVolume(sides: Float32Array[]): void {
    const [from, to] = [this.gain ?? this.volume.gain, this.volume.gain];
    this.gain = to;
    if (from === 1 && to === 1) return;
    for (const side of sides) {
      for (let at = 0; at < side.length; at++) {
        side[at] = Math.max(-1, Math.min(1, side[at] * (from + ((to - from) * at) / side.length)));
      }
    }
  }

  private receive(message: ToWorklet): void {
    if (message.kind === 'volume') return void (this.volume = message);
    if (message.kind === 'audio') return this.queue.put(message.offset, message.samples);
    if (message.kind === 'overlay') return this.queue.overlay(message.offset, message.samples, message.isChange);
    this.paused = message.kind === 'pause' && message.paused;
    if (message.kind !== 'reset') return;
    this.queue = new BlockQueue(message.step);
    this.meter = new OutputMeter(sampleRate);
    this.gain = null;
    this.streamId = message.streamId;
    this.reported = { offset: 0, atSeconds: -Infinity };
  }
}

registerProcessor(PLAYBACK_PROCESSOR, PlaybackProcessor);
