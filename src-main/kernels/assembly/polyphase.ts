/**
 * Filters two planes into two channels of interleaved output. Output `n` lies at (`phase` + n × `down`) / `up` input
 * frames. The table has `rowCount` + 1 rows of `tapCount` taps, a multiple of 16, evenly spaced across one input
 * frame. When `rowCount` is not `up`, two rows are blended into `blended`. A lone channel passes each pointer twice.
 */
export function polyphase(
  left: usize,
  right: usize,
  leftTarget: usize,
  rightTarget: usize,
  frameCount: i32,
  channelCount: usize,
  table: usize,
  blended: usize,
  tapCount: usize,
  rowCount: u32,
  up: u32,
  down: u32,
  phase: u32,
): void {
  const rowBytes = tapCount * 4;
  const stepBytes: usize = (down / up) * 4;
  const phaseStep = down % up;
  for (let frame = 0; frame < frameCount; frame++) {
    let row = blended;
    if (rowCount - up) blendRows(table, rowBytes, (<f64>phase * rowCount) / up, blended);
    else row = table + phase * rowBytes;

    // Separate sums let the additions overlap, and round less.
    let left0 = f32x4.splat(0);
    let left1 = left0;
    let right0 = left0;
    let right1 = left0;
    for (let l = left, r = right, end = row + rowBytes; row < end; row += 64, l += 64, r += 64) {
      const a = v128.load(row);
      const b = v128.load(row, 16);
      const c = v128.load(row, 32);
      const d = v128.load(row, 48);
      left0 = f32x4.add(left0, f32x4.add(f32x4.mul(a, v128.load(l)), f32x4.mul(b, v128.load(l, 16))));
      left1 = f32x4.add(left1, f32x4.add(f32x4.mul(c, v128.load(l, 32)), f32x4.mul(d, v128.load(l, 48))));
      right0 = f32x4.add(right0, f32x4.add(f32x4.mul(a, v128.load(r)), f32x4.mul(b, v128.load(r, 16))));
      right1 = f32x4.add(right1, f32x4.add(f32x4.mul(c, v128.load(r, 32)), f32x4.mul(d, v128.load(r, 48))));
    }
    const leftSums = f32x4.add(left0, left1);
    const rightSums = f32x4.add(right0, right1);
    const pairs = f32x4.add(
      f32x4.shuffle(leftSums, rightSums, 0, 4, 1, 5),
      f32x4.shuffle(leftSums, rightSums, 2, 6, 3, 7),
    );
    const sums = f32x4.add(pairs, f32x4.shuffle(pairs, pairs, 2, 3, 0, 1));
    v128.store32_lane(leftTarget, sums, 0);
    v128.store32_lane(rightTarget, sums, 1);
    leftTarget += channelCount * 4;
    rightTarget += channelCount * 4;

    phase += phaseStep;
    const carry = <u32>(phase >= up);
    phase -= carry * up;
    left += stepBytes + carry * 4;
    right += stepBytes + carry * 4;
  }
}

function blendRows(table: usize, rowBytes: usize, position: f64, target: usize): void {
  const weight = f32x4.splat(<f32>(position - floor(position)));
  const row = table + <usize>position * rowBytes;
  for (let offset: usize = 0; offset < rowBytes; offset += 16) {
    const before = v128.load(row + offset);
    v128.store(
      target + offset,
      f32x4.add(before, f32x4.mul(weight, f32x4.sub(v128.load(row + rowBytes + offset), before))),
    );
  }
}
