import { borrowMachine } from './machine';

/** The kernel transforms this many windows at once, so a multiple of it wastes nothing. */
export const WINDOWS_AT_ONCE = 8;

/** Finds the highest power that each frequency reaches, in Hann windows that overlap by half. A full-scale sine gives 1. */
export class HighestPowers {
  /** The window, the twiddle factors and the bit-reversed indices, as the kernel takes them. */
  private readonly tables: Uint8Array;

  /** `size` is a power of two. */
  constructor(private readonly size: number) {
    this.tables = new Uint8Array(12 * size);
    const [floats, reversed] = [new Float32Array(this.tables.buffer), new Uint32Array(this.tables.buffer, 8 * size)];
    for (let index = 0; index < size; index++) {
      floats[index] = (2 / size) * Math.sin((Math.PI * index) / size) ** 2;
      floats[size + index] = (index % 2 ? Math.sin : Math.cos)((2 * Math.PI * (index >> 1)) / size);
      reversed[index] = (reversed[index >> 1] >> 1) | (index % 2 ? size / 2 : 0);
    }
  }

  /**
   * Raises `highest`, which has `size / 2 + 1` bins for each channel from `firstChannel` on, to the powers in some
   * interleaved samples. Those are at least a window long, and the last window ends where they do.
   */
  raise(samples: Float32Array, channelCount: number, firstChannel: number, highest: readonly Float32Array[]): void {
    const { size, tables } = this;
    const frameCount = samples.length / channelCount;
    const { kernels, heap, areas } = borrowMachine(
      samples.byteLength,
      frameCount * 4,
      tables.length,
      size * 32,
      highest[0].byteLength,
    );
    const [interleaved, plane, table, points, result] = areas;
    new Float32Array(heap, interleaved).set(samples);
    new Uint8Array(heap, table).set(tables);
    highest.forEach((powers, lane) => {
      const bins = new Float32Array(heap, result, powers.length);
      bins.set(powers);
      kernels.takePlane(interleaved + (firstChannel + lane) * 4, plane, frameCount, channelCount);
      kernels.raisePowers(plane, frameCount - size, size, table, points, result);
      powers.set(bins);
    });
  }
}
