import type { AudioOutput } from './audio-output';

/**
 * Loops a few seconds of audio with an effect (wet) and without it (dry), in step, so that Bypass
 * keeps the position.
 */
export class EffectPreview {
  private readonly gains: { dry: GainNode; wet: GainNode };
  private sources: AudioBufferSourceNode[] = [];
  private startedAtSeconds: number | null = null;

  constructor(private readonly output: AudioOutput) {
    this.gains = { dry: new GainNode(output.context, { gain: 0 }), wet: new GainNode(output.context) };
    for (const gain of Object.values(this.gains)) gain.connect(output.context.destination);
    output.retain();
  }

  /** Replaces the looping audio, which is interleaved stereo, and continues from the same position. */
  play(audio: { dry: Float32Array; wet: Float32Array }): void {
    const { context } = this.output;
    this.startedAtSeconds ??= context.currentTime;
    const elapsedSeconds = context.currentTime - this.startedAtSeconds;
    this.stopSources();
    for (const side of ['dry', 'wet'] as const) {
      if (audio[side].length === 0) continue;
      const buffer = this.bufferOf(audio[side]);
      const source = new AudioBufferSourceNode(context, { buffer, loop: true });
      source.connect(this.gains[side]);
      source.start(0, elapsedSeconds % buffer.duration);
      this.sources.push(source);
    }
  }

  setBypass(bypass: boolean): void {
    const now = this.output.context.currentTime;
    this.gains.dry.gain.setTargetAtTime(bypass ? 1 : 0, now, 0.003);
    this.gains.wet.gain.setTargetAtTime(bypass ? 0 : 1, now, 0.003);
  }

  stop(): void {
    this.stopSources();
    for (const gain of Object.values(this.gains)) gain.disconnect();
    this.output.release();
  }

  private stopSources(): void {
    for (const source of this.sources.splice(0)) source.stop();
  }

  private bufferOf(samples: Float32Array): AudioBuffer {
    const { context, step } = this.output;
    const buffer = context.createBuffer(2, Math.ceil(samples.length / 2 / step), context.sampleRate);
    for (const channel of [0, 1]) {
      const target = buffer.getChannelData(channel);
      for (let frame = 0; frame < target.length; frame++)
        target[frame] = samples[Math.floor(frame * step) * 2 + channel];
    }
    return buffer;
  }
}
