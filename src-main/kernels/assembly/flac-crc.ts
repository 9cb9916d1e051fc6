/**
 * FLAC's CRC-16 of the bytes from `start` to `end`. It is 0 for bytes that end in their own CRC.
 *
 * The polynomial is (x + 1)(x^15 + x + 1). The remainder by the first factor is the parity. The second divides
 * x^60 + x^4 + 1, by which a whole word is reduced in two shifts.
 */
export function flacCrc(start: usize, end: usize): u32 {
  let rest: u64 = 0;
  for (; (end - start) & 3; start++) rest = (rest << 8) | u64(load<u8>(start));
  let parity = u32(rest);
  for (; start < end; start += 4) {
    const word = bswap<u32>(load<u32>(start));
    const top = rest >> 28;
    parity ^= word;
    rest = (((rest & 0xfffffff) << 32) | u64(word)) ^ top ^ (top << 4);
  }
  const crc = u32(reduce(reduce(rest) << 16));
  return popcnt(crc ^ parity) & 1 ? crc ^ 0x8003 : crc;
}

/** The remainder by x^15 + x + 1. */
function reduce(rest: u64): u64 {
  while (rest >> 15) rest = (rest & 0x7fff) ^ (rest >> 15) ^ ((rest >> 15) << 1);
  return rest;
}
