import type { ListeningMode, MeterReading, PreviewView } from '../../src-main/api/calls/effect-calls';
import type { PlaybackOptions } from '../../src-main/api/calls/playback-calls';
import { Mapping, type Splice } from '../../src-main/api/mapping';
import { call, isCancelled } from '../state/bridge';
import type { PlaybackSource } from './playback-source';

/** Enough blocks to reach back from the read-ahead to the playhead. */
const METERED_BLOCKS = 24;

export interface PreviewListening {
  readonly mode: ListeningMode;
  readonly gainDb: number;
  readonly meteredStep: number | null;
}

/** A document played through effects. */
export class PreviewSource implements PlaybackSource {
  readonly isLive = true;
  readonly splices: readonly Splice[];
  private readonly mapping: Mapping;
  /** The newest first. Their frames count at normal speed. */
  private blocks: { start: number; frameCount: number; readings: readonly (MeterReading | null)[] }[] = [];

  constructor(
    private readonly id: string,
    private readonly preview: PreviewView,
    private readonly listening: PreviewListening,
  ) {
    this.splices = listening.mode === 'effect' ? preview.splices : [];
    this.mapping = new Mapping(this.splices);
  }

  async read(start: number, frameCount: number, options: PlaybackOptions): Promise<Float32Array> {
    const { id, preview, listening } = this;
    try {
      const request = { id, previewId: preview.previewId, start, frameCount, options, ...listening };
      const { samples, readings } = await call('getPreview', request);
      this.blocks = [
        { start: start * options.speed, frameCount: frameCount * options.speed, readings },
        ...this.blocks.slice(0, METERED_BLOCKS),
      ];
      return samples;
    } catch (error) {
      // An edit has overtaken this preview, and the next one is about to replace the block.
      if (isCancelled(error)) return new Float32Array(2 * frameCount);
      throw error;
    }
  }

  /** The meter at a frame of the document. Undefined if this source has not been read there. */
  readingAt(documentFrame: number): MeterReading | null | undefined {
    const frame = this.mapping.follow(documentFrame);
    const block = this.blocks.find(({ start, frameCount }) => frame >= start && frame < start + frameCount);
    if (!block) return undefined;
    return block.readings[Math.floor(((frame - block.start) / block.frameCount) * block.readings.length)] ?? null;
  }
}
