import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Bars } from '../../../src-renderer/waveform/bars';

const [WIDTH, HEIGHT] = [5, 12];
const bar = fc.option(fc.tuple(fc.integer({ min: -3, max: HEIGHT + 1 }), fc.integer({ min: 0, max: HEIGHT + 4 })));
const turn = fc.tuple(fc.integer({ min: 1, max: 2 ** 32 - 1 }), fc.array(bar, { maxLength: WIDTH }));

test('bars give the pixels that painting each in turn would', () => {
  const property = fc.property(fc.array(turn, { maxLength: 8 }), (turns) => {
    const bars = new Bars(WIDTH, HEIGHT);
    const expected = new Uint32Array(WIDTH * HEIGHT);
    for (const [colour, columns] of turns) {
      bars.use(colour);
      columns.forEach((column, x) => {
        if (!column) return;
        const [top, length] = column;
        bars.add(x, top, length);
        for (let y = Math.max(0, top); y < Math.min(HEIGHT, top + length); y++) expected[y * WIDTH + x] = colour;
      });
    }
    const pixels = new Uint32Array(WIDTH * HEIGHT);
    bars.draw(pixels.subarray(bars.top * WIDTH));
    expect(pixels).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
