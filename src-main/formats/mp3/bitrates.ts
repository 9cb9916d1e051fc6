const BITRATES_KBPS = [8, 16, 24, 32, 40, 48, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320] as const;

export type Mp3Kbps = (typeof BITRATES_KBPS)[number];

/** The nearest of the fixed bit rates that MP3 has at this sample rate. */
export function allowedBitrate(wantedKbps: number, sampleRate: number): Mp3Kbps {
  const [min, max] = sampleRate >= 32_000 ? [32, 320] : sampleRate >= 16_000 ? [8, 160] : [8, 64];
  const distance = (kbps: number): number => Math.abs(kbps - wantedKbps);
  return BITRATES_KBPS.filter((kbps) => kbps >= min && kbps <= max).sort(
    (a, b) => distance(a) - distance(b) || b - a,
  )[0];
}
