import type { Samples } from '../core/audio';
import { borrowMachine } from './machine';

/** The kernel makes this many frames at a time. Groups are counted from frame 0, so rounding never depends on a split. */
const GROUP_FRAMES = 4;

export interface PolyphaseDesign {
  /** The filter gives `up` frames for every `down`. */
  readonly up: number;
  readonly down: number;
  /** A multiple of 4. */
  readonly tapCount: number;
  /** Offsets within one input frame that have their own taps. Below `up`, the others are interpolated. */
  readonly rowCount: number;
  /** The weight of an input frame at this distance from the output frame. */
  response(offsetFrames: number): number;
}

/** Fills `target` with interleaved input from `startFrame`, which may lie outside the audio. */
type ReadInput = (startFrame: number, target: Float32Array) => void;

export class PolyphaseFilter {
  private readonly leadTaps: number;
  private readonly rowTaps: number;
  private readonly table: Float32Array;

  constructor(readonly design: PolyphaseDesign) {
    const { up, down, tapCount, rowCount } = design;
    this.leadTaps = Math.ceil(((GROUP_FRAMES - 1) * down) / up / 4) * 4;
    this.rowTaps = tapCount + 2 * this.leadTaps;
    this.table = new Float32Array((rowCount + 1) * this.rowTaps);
    for (let row = 0; row <= rowCount; row++) {
      for (let tap = 0; tap < tapCount; tap++) {
        this.table[row * this.rowTaps + this.leadTaps + tap] = design.response(tap + 1 - tapCount / 2 - row / rowCount);
      }
    }
  }

  /** The most input that `frameCount` frames of output can need. */
  inputFramesFor(frameCount: number): number {
    return Math.ceil(((frameCount + GROUP_FRAMES) * this.design.down) / this.design.up) + this.rowTaps;
  }

  /** Fills `target` with the output from `startFrame`. `buffer` has room for the input. */
  run(startFrame: number, channelCount: number, read: ReadInput, buffer: Float32Array, target: Samples): void {
    const { up, down, tapCount, rowCount } = this.design;
    const skipped = startFrame % GROUP_FRAMES;
    const frameCount = target.length / channelCount;
    const groupCount = Math.ceil((skipped + frameCount) / GROUP_FRAMES);
    // Whole cycles are split off so that the product stays exact.
    const offset = ((startFrame - skipped) % up) * down;
    const centre = Math.floor((startFrame - skipped) / up) * down + Math.floor(offset / up);
    const inputFrames = this.inputFramesFor(frameCount);
    const input = buffer.subarray(0, inputFrames * channelCount);
    read(centre + 1 - tapCount / 2, input);

    const rowBytes = this.rowTaps * 4;
    const { kernels, heap, areas } = borrowMachine(
      this.table.byteLength,
      (rowBytes + 4) * GROUP_FRAMES,
      input.byteLength,
      inputFrames * 4,
      inputFrames * 4,
      groupCount * GROUP_FRAMES * channelCount * 4,
    );
    const [table, blended, interleaved, left, right, output] = areas;
    const filter = [table, blended, rowBytes, this.leadTaps * 4, rowCount, up, down, offset % up];
    new Float32Array(heap, table).set(this.table);
    new Float32Array(heap, interleaved).set(input);
    for (let channel = 0; channel < channelCount; channel += 2) {
      const paired = channel + 1 < channelCount;
      kernels.takePlane(interleaved + channel * 4, left, inputFrames, channelCount);
      if (paired) kernels.takePlane(interleaved + channel * 4 + 4, right, inputFrames, channelCount);
      const first = output + channel * 4;
      const ends = paired ? [left, right, first, first + 4] : [left, left, first, first];
      kernels.polyphase(...ends, groupCount, channelCount, ...filter);
    }
    target.set(new Float32Array(heap, output + skipped * channelCount * 4, target.length));
  }
}
