// Power spectra, eight windows at a time. A point is two vectors: four windows are its real part, and four its imaginary.
const POINT_BYTES: usize = 32;

/** One sample from each of four windows, which start `hopBytes` apart from `first` on, and no later than `last`. */
function gather(first: usize, hopBytes: usize, last: usize): v128 {
  let samples = v128.load_splat<f32>(min(first, last));
  samples = v128.load_lane<f32>(min(first + hopBytes, last), samples, 1);
  samples = v128.load_lane<f32>(min(first + 2 * hopBytes, last), samples, 2);
  return v128.load_lane<f32>(min(first + 3 * hopBytes, last), samples, 3);
}

/** A radix-2 FFT in place, by decimation in frequency. The bins come out in bit-reversed order. */
function transform(points: usize, size: usize, twiddles: usize): void {
  const end = points + size * POINT_BYTES;
  for (let half = (size / 2) * POINT_BYTES, step: usize = 8; half >= POINT_BYTES; half /= 2, step *= 2) {
    for (let group = points; group < end; group += 2 * half) {
      for (let at = group, twiddle = twiddles; at < group + half; at += POINT_BYTES, twiddle += step) {
        const cosine = v128.load_splat<f32>(twiddle);
        const sine = v128.load_splat<f32>(twiddle, 4);
        const real = f32x4.sub(v128.load(at), v128.load(at + half));
        const imaginary = f32x4.sub(v128.load(at, 16), v128.load(at + half, 16));
        v128.store(at, f32x4.add(v128.load(at), v128.load(at + half)));
        v128.store(at, f32x4.add(v128.load(at, 16), v128.load(at + half, 16)), 16);
        v128.store(at + half, f32x4.add(f32x4.mul(real, cosine), f32x4.mul(imaginary, sine)));
        v128.store(at + half, f32x4.sub(f32x4.mul(imaginary, cosine), f32x4.mul(real, sine)), 16);
      }
    }
  }
}

function powerOf(real: v128, imaginary: v128): v128 {
  return f32x4.add(f32x4.mul(real, real), f32x4.mul(imaginary, imaginary));
}

/**
 * Raises each of the `size / 2 + 1` floats at `highest` to the power of that bin in any window of a plane. The windows
 * overlap by half, and the last starts at frame `lastStart`. The powers are four times those of a plain transform.
 * `tables` has the window's `size` floats, a cosine and a sine for each of `size / 2` angles, and `size` bit-reversed
 * indices. `points` is a work area of 32 bytes for each frame of a window.
 */
export function raisePowers(
  plane: usize,
  lastStart: usize,
  size: usize,
  tables: usize,
  points: usize,
  highest: usize,
): void {
  const hopBytes = size * 2;
  const last = plane + lastStart * 4;
  const reversed = tables + size * 8;
  for (let first = plane; first < last + hopBytes; first += 8 * hopBytes) {
    for (let offset: usize = 0, point = points; offset < size * 4; offset += 4, point += POINT_BYTES) {
      const weight = v128.load_splat<f32>(tables + offset);
      v128.store(point, f32x4.mul(weight, gather(first + offset, hopBytes, last + offset)));
      v128.store(point, f32x4.mul(weight, gather(first + 4 * hopBytes + offset, hopBytes, last + offset)), 16);
    }
    transform(points, size, tables + size * 4);
    for (let bin: usize = 0; bin <= size / 2; bin++) {
      // The sum and the difference of a bin and its mirror image part the real windows from the imaginary ones.
      const at = points + load<u32>(reversed + bin * 4) * POINT_BYTES;
      const mirror = points + load<u32>(reversed + ((size - bin) & (size - 1)) * 4) * POINT_BYTES;
      let powers = f32x4.pmax(
        powerOf(f32x4.add(v128.load(at), v128.load(mirror)), f32x4.sub(v128.load(at, 16), v128.load(mirror, 16))),
        powerOf(f32x4.sub(v128.load(at), v128.load(mirror)), f32x4.add(v128.load(at, 16), v128.load(mirror, 16))),
      );
      powers = f32x4.pmax(powers, f32x4.shuffle(powers, powers, 2, 3, 0, 1));
      powers = f32x4.pmax(powers, f32x4.shuffle(powers, powers, 1, 0, 3, 2));
      v128.store_lane<f32>(highest + bin * 4, f32x4.pmax(v128.load_splat<f32>(highest + bin * 4), powers), 0);
    }
  }
}
