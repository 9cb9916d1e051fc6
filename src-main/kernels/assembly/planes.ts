/** Copies one channel of interleaved floats into a run of its own. */
export function takePlane(source: usize, target: usize, frameCount: usize, channelCount: usize): void {
  const frameBytes = channelCount * 4;
  for (const end = target + frameCount * 4; target < end; target += 4, source += frameBytes) {
    store<i32>(target, load<i32>(source));
  }
}
