/** Bits of the WAV speaker mask. */
export const SPEAKER = {
  frontLeft: 0x1,
  frontRight: 0x2,
  centre: 0x4,
  lowFrequency: 0x8,
  backLeft: 0x10,
  backRight: 0x20,
  sideLeft: 0x200,
  sideRight: 0x400,
} as const;

const SPEAKER_COUNT = 18;

/** Each channel's bit of the mask, or 0 for a channel that the mask does not reach. */
export function speakersOf(channelCount: number, channelMask: number): number[] {
  const bits = Array.from({ length: SPEAKER_COUNT }, (_, index) => 1 << index).filter((bit) => bit & channelMask);
  return Array.from({ length: channelCount }, (_, channel) => bits[channel] ?? 0);
}
