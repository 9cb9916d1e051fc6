import { readPadded } from '../analysis/blocks';
import type { AudioReader } from '../core/audio';
import { TRUE_PEAK_REACH_FRAMES, truePeaksOfCells } from '../kernels/levels';

/** The gain is worked out at the borders of cells this long, and runs straight between them. */
const CELL_SECONDS = 0.001;
const ATTACK_CELLS = 5;
/** Holding through half a cycle at 25 Hz keeps the gain from following, and so bending, a low note. */
const HOLD_CELLS = 20;
const RELEASE_CELLS = 80;

/** The fraction of a cell's gain reduction that applies at each border, starting `ATTACK_CELLS` before it. */
const DIP = Float64Array.from({ length: ATTACK_CELLS + HOLD_CELLS + RELEASE_CELLS }, (_, index) => {
  const away = Math.max(0, 1 - index / ATTACK_CELLS, (index - ATTACK_CELLS - HOLD_CELLS) / RELEASE_CELLS);
  return (1 + Math.cos(Math.PI * away)) / 2;
});

export interface Limiting {
  /** The channels whose peaks count. One gain goes to every channel, which keeps the stereo image still. */
  readonly channels: readonly number[];
  readonly gain: number;
  /** A fraction of full scale. */
  readonly ceiling: number;
}

/** Applies a gain that dips smoothly around each true peak that would pass the ceiling. It adds no delay. */
export function limit(audio: AudioReader, { channels, gain, ceiling }: Limiting): AudioReader {
  const { sampleRate, channelCount } = audio;
  const cellFrames = Math.ceil(sampleRate * CELL_SECONDS);
  let buffer = new Float32Array(0);

  function gainsAtBorders(firstBorder: number, borderCount: number): Float64Array {
    const firstCell = firstBorder + ATTACK_CELLS - DIP.length;
    const sampleCount = ((borderCount + DIP.length) * cellFrames + 2 * TRUE_PEAK_REACH_FRAMES) * channelCount;
    if (buffer.length < sampleCount) buffer = new Float32Array(sampleCount);
    const samples = buffer.subarray(0, sampleCount);
    readPadded(audio, firstCell * cellFrames - TRUE_PEAK_REACH_FRAMES, samples);
    const reductions = new Float64Array(borderCount);
    truePeaksOfCells(samples, channelCount, channels, cellFrames).forEach((peak, cell) => {
      if (peak * gain > ceiling) deepen(reductions, cell - DIP.length, Math.log((peak * gain) / ceiling));
    });
    return reductions.map((reduction) => gain * Math.exp(-reduction));
  }

  return {
    sampleRate,
    channelCount,
    frameCount: audio.frameCount,
    read(startFrame, frameCount, target) {
      const endFrame = startFrame + frameCount;
      const firstCell = Math.floor(startFrame / cellFrames);
      const gains = gainsAtBorders(firstCell, Math.ceil(endFrame / cellFrames) - firstCell + 1);
      audio.read(startFrame, frameCount, target);
      for (let frame = startFrame, at = 0, cell = 0; frame < endFrame; cell++) {
        const cellStart = (firstCell + cell) * cellFrames;
        const slope = (gains[cell + 1] - gains[cell]) / cellFrames;
        for (const cellEnd = Math.min(endFrame, cellStart + cellFrames); frame < cellEnd; frame++) {
          const factor = gains[cell] + slope * (frame - cellStart);
          for (const end = at + channelCount; at < end; at++) target[at] *= factor;
        }
      }
    },
  };
}

function deepen(reductions: Float64Array, dipStart: number, depth: number): void {
  const end = Math.min(reductions.length, dipStart + DIP.length);
  for (let border = Math.max(0, dipStart); border < end; border++) {
    reductions[border] = Math.max(reductions[border], depth * DIP[border - dipStart]);
  }
}
