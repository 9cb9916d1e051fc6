import type { Samples } from '../core/audio';
import { borrowMachine } from './machine';

/** A filter that gives `up` frames for every `down`. */
export interface PolyphaseFilter {
  readonly up: number;
  readonly down: number;
  /** A multiple of 16. */
  readonly tapCount: number;
  /** Offsets within one input frame that have their own taps. Below `up`, the others are interpolated. */
  readonly rowCount: number;
  /** `rowCount` + 1 rows of `tapCount` taps. */
  readonly table: Float32Array;
}

/**
 * Fills `target` from interleaved `input`. Output `n` weighs `tapCount` frames from floor((`phase` + n × down) / up),
 * and `input` must hold them all.
 */
export function runPolyphase(
  filter: PolyphaseFilter,
  input: Float32Array,
  channelCount: number,
  phase: number,
  target: Samples,
): void {
  const { up, down, tapCount, rowCount } = filter;
  const inputFrames = input.length / channelCount;
  const { kernels, heap, areas } = borrowMachine(
    filter.table.byteLength,
    tapCount * 4,
    input.byteLength,
    inputFrames * 4,
    inputFrames * 4,
    target.length * 4,
  );
  const [table, blended, interleaved, left, right, output] = areas;
  new Float32Array(heap, table).set(filter.table);
  new Float32Array(heap, interleaved).set(input);
  for (let channel = 0; channel < channelCount; channel += 2) {
    const paired = channel + 1 < channelCount;
    kernels.takePlane(interleaved + channel * 4, left, inputFrames, channelCount);
    if (paired) kernels.takePlane(interleaved + channel * 4 + 4, right, inputFrames, channelCount);
    const first = output + channel * 4;
    const ends = paired ? [left, right, first, first + 4] : [left, left, first, first];
    kernels.polyphase(
      ...ends,
      target.length / channelCount,
      channelCount,
      table,
      blended,
      tapCount,
      rowCount,
      up,
      down,
      phase,
    );
  }
  target.set(new Float32Array(heap, output, target.length));
}
