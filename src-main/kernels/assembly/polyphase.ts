/** Sums of floats are moved into doubles after this many bytes of taps, or a long filter would gather rounding noise. */
const SEGMENT_BYTES: usize = 1024;

/**
 * Filters two planes into two channels of interleaved output, four frames at a time, so that each load serves several
 * products. Output `n` lies at (`phase` + n × `down`) / `up` input frames. A lone channel passes each pointer twice.
 *
 * The table's rows are `rowBytes` apart, with `leadBytes` of zeros at each end. The four frames read the same input, so a
 * frame that begins later reads its row from further back, in those zeros. There are `rowCount` + 1 rows across one
 * input frame. When that is fewer than there are phases, neighbours are blended into the four rows at `blended`.
 */
export function polyphase(
  left: usize,
  right: usize,
  leftTarget: usize,
  rightTarget: usize,
  groupCount: i32,
  channelCount: usize,
  table: usize,
  blended: usize,
  rowBytes: usize,
  leadBytes: usize,
  rowCount: u32,
  up: u32,
  down: u32,
  phase: u32,
): void {
  const frameBytes = channelCount * 4;
  const starts = blended + rowBytes * 4;
  const stepBytes: usize = (down / up) * 4;
  const phaseStep = down % up;
  for (let group = 0; group < groupCount; group++) {
    let advance: usize = 0;
    for (let frame: usize = 0; frame < 4; frame++) {
      let row = blended + frame * rowBytes;
      if (rowCount < up) blendRows(table, rowBytes, (<f64>phase * rowCount) / up, row);
      else row = table + phase * rowBytes;
      store<usize>(starts + frame * 4, row + leadBytes - advance);
      phase += phaseStep;
      const carry = <u32>(phase >= up);
      phase -= carry * up;
      advance += stepBytes + carry * 4;
    }
    filterGroup(left, right, starts, rowBytes - leadBytes, leftTarget, rightTarget, frameBytes);
    left += advance;
    right += advance;
    leftTarget += frameBytes * 4;
    rightTarget += frameBytes * 4;
  }
}

function filterGroup(
  left: usize,
  right: usize,
  starts: usize,
  byteCount: usize,
  leftTarget: usize,
  rightTarget: usize,
  frameBytes: usize,
): void {
  const rowA = load<usize>(starts);
  const rowB = load<usize>(starts, 4);
  const rowC = load<usize>(starts, 8);
  const rowD = load<usize>(starts, 12);
  let leftEarly = f64x2.splat(0);
  let leftLate = leftEarly;
  let rightEarly = leftEarly;
  let rightLate = leftEarly;
  for (let offset: usize = 0; offset < byteCount;) {
    let leftA = f32x4.splat(0);
    let leftB = leftA;
    let leftC = leftA;
    let leftD = leftA;
    let rightA = leftA;
    let rightB = leftA;
    let rightC = leftA;
    let rightD = leftA;
    for (const end = min(byteCount, offset + SEGMENT_BYTES); offset < end; offset += 16) {
      const l = v128.load(left + offset);
      const r = v128.load(right + offset);
      const a = v128.load(rowA + offset);
      leftA = f32x4.add(leftA, f32x4.mul(a, l));
      rightA = f32x4.add(rightA, f32x4.mul(a, r));
      const b = v128.load(rowB + offset);
      leftB = f32x4.add(leftB, f32x4.mul(b, l));
      rightB = f32x4.add(rightB, f32x4.mul(b, r));
      const c = v128.load(rowC + offset);
      leftC = f32x4.add(leftC, f32x4.mul(c, l));
      rightC = f32x4.add(rightC, f32x4.mul(c, r));
      const d = v128.load(rowD + offset);
      leftD = f32x4.add(leftD, f32x4.mul(d, l));
      rightD = f32x4.add(rightD, f32x4.mul(d, r));
    }
    const lefts = inline.always(totals(leftA, leftB, leftC, leftD));
    const rights = inline.always(totals(rightA, rightB, rightC, rightD));
    leftEarly = f64x2.add(leftEarly, f64x2.promote_low_f32x4(lefts));
    leftLate = f64x2.add(leftLate, f64x2.promote_low_f32x4(i64x2.shuffle(lefts, lefts, 1, 1)));
    rightEarly = f64x2.add(rightEarly, f64x2.promote_low_f32x4(rights));
    rightLate = f64x2.add(rightLate, f64x2.promote_low_f32x4(i64x2.shuffle(rights, rights, 1, 1)));
  }
  storePair(leftEarly, leftTarget, frameBytes);
  storePair(leftLate, leftTarget + frameBytes * 2, frameBytes);
  storePair(rightEarly, rightTarget, frameBytes);
  storePair(rightLate, rightTarget + frameBytes * 2, frameBytes);
}

/** The sum of each vector's lanes. */
function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(f32x4.shuffle(a, b, 0, 4, 1, 5), f32x4.shuffle(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(f32x4.shuffle(c, d, 0, 4, 1, 5), f32x4.shuffle(c, d, 2, 6, 3, 7));
  return f32x4.add(f32x4.shuffle(ab, cd, 0, 1, 4, 5), f32x4.shuffle(ab, cd, 2, 3, 6, 7));
}

function storePair(doubles: v128, target: usize, frameBytes: usize): void {
  const floats = f32x4.demote_f64x2_zero(doubles);
  v128.store32_lane(target, floats, 0);
  v128.store32_lane(target + frameBytes, floats, 1);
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
