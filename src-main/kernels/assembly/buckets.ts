/**
 * Writes min, max and sum of squares for each channel of one bucket of interleaved floats. `bucketFrames` is a
 * multiple of 8. Four frames are `channelCount` vectors, so every lane of a column of vectors stays on one channel.
 */
export function summarizeBucket(
  source: usize,
  target: usize,
  bucketFrames: usize,
  channelCount: usize,
  lanes: usize,
): void {
  const rowBytes = channelCount * 16;
  const bucketBytes = bucketFrames * channelCount * 4;
  for (let column: usize = 0; column < rowBytes; column += 16) {
    let min = f32x4.splat(Infinity);
    let max = f32x4.splat(-Infinity);
    let squares = f32x4.splat(0);
    for (let at = source + column, end = source + bucketBytes; at < end; at += rowBytes * 2) {
      const a = v128.load(at);
      const b = v128.load(at + rowBytes);
      min = f32x4.pmin(min, f32x4.pmin(a, b));
      max = f32x4.pmax(max, f32x4.pmax(a, b));
      squares = f32x4.add(squares, f32x4.add(f32x4.mul(a, a), f32x4.mul(b, b)));
    }
    v128.store(lanes + column, min);
    v128.store(lanes + column + rowBytes, max);
    v128.store(lanes + column + rowBytes * 2, squares);
  }
  for (let channel: usize = 0; channel < channelCount; channel++, target += 12) {
    const at = lanes + channel * 4;
    let min = fourFrames(at, channelCount * 4);
    let max = fourFrames(at + rowBytes, channelCount * 4);
    let squares = fourFrames(at + rowBytes * 2, channelCount * 4);
    min = f32x4.pmin(min, swapHalves(min));
    max = f32x4.pmax(max, swapHalves(max));
    squares = f32x4.add(squares, swapHalves(squares));
    v128.store32_lane(target, f32x4.pmin(min, swapPairs(min)), 0);
    v128.store32_lane(target + 4, f32x4.pmax(max, swapPairs(max)), 0);
    v128.store32_lane(target + 8, f32x4.add(squares, swapPairs(squares)), 0);
  }
}

function fourFrames(at: usize, frameBytes: usize): v128 {
  return f32x4(
    load<f32>(at),
    load<f32>(at + frameBytes),
    load<f32>(at + frameBytes * 2),
    load<f32>(at + frameBytes * 3),
  );
}

function swapHalves(x: v128): v128 {
  return f32x4.shuffle(x, x, 2, 3, 0, 1);
}

function swapPairs(x: v128): v128 {
  return f32x4.shuffle(x, x, 1, 0, 3, 2);
}
