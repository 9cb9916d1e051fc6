import { RiffleError } from '../core/error';

export type CompressedFormat = 'flac' | 'mp3' | 'opus';

interface Layout {
  readonly sampleRate: number;
  readonly channelCount: number;
}

/** FLAC has no bit rate to choose, and ignores its entry. */
export const DEFAULT_BITRATE_KBPS: Record<CompressedFormat, number> = { flac: 192, mp3: 192, opus: 128 };

export const MP3_SAMPLE_RATES = [8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000] as const;
export const OPUS_SAMPLE_RATE = 48_000;

/**
 * The rate and channel count that audio must be given before `exportAudio` takes it. FLAC is chosen to lose nothing,
 * so what it cannot hold is refused and never converted.
 */
export function exportNeeds(format: CompressedFormat, { sampleRate, channelCount }: Layout): Layout {
  if (format === 'mp3') return { sampleRate: mp3Rate(sampleRate), channelCount: Math.min(channelCount, 2) };
  if (format === 'opus') return { sampleRate: OPUS_SAMPLE_RATE, channelCount: Math.min(channelCount, 2) };
  if (channelCount > 8) {
    throw new RiffleError(
      'cannot-hold',
      `FLAC holds up to 8 channels, and this audio has ${channelCount}. Extract some channels first, or save it as WAV.`,
    );
  }
  // A frame header gives the rate in 16 bits, as hertz or as tens of hertz.
  if (sampleRate > 655_350 || (sampleRate > 65_535 && sampleRate % 10 !== 0)) {
    throw new RiffleError(
      'cannot-hold',
      `FLAC cannot hold a sample rate of ${sampleRate} Hz. Convert to a usual rate up to 384000 Hz, or save it as WAV.`,
    );
  }
  return { sampleRate, channelCount };
}

/** The lowest rate that keeps all of the sound, or else the highest of the same family. */
function mp3Rate(sampleRate: number): number {
  return MP3_SAMPLE_RATES.find((rate) => rate >= sampleRate) ?? (sampleRate % 44_100 === 0 ? 44_100 : 48_000);
}
