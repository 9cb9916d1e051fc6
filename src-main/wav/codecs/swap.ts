/** Reverses the byte order of each sample, in place. */
export function swapSampleBytes(bytes: Uint8Array, sampleBytes: number): void {
  for (let first = 0; first < bytes.length; first += sampleBytes) {
    for (let low = first, high = first + sampleBytes - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}
