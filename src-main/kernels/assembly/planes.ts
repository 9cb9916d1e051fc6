/** Copies one channel of interleaved floats into a run of its own. */
export function takePlane(source: usize, target: usize, frameCount: usize, channelCount: usize): void {
  const frameBytes = channelCount * 4;
  const end = target + frameCount * 4;
  if (channelCount === 2) {
    for (; target < end; target += 16, source += 32) {
      v128.store(target, f32x4.shuffle(v128.load(source), v128.load(source, 16), 0, 2, 4, 6));
    }
  }
  for (; target < end; target += 4, source += frameBytes) store<i32>(target, load<i32>(source));
}
