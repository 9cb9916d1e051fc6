import type { TakeEncoding } from '../../api/capture/port';
import { newFormat, type WavFormat } from '../../wav/format';
import type { Track } from '../../wav/metadata/model';

export interface TakeFormat {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly encoding: TakeEncoding;
  /** The input that each channel came from. Plain mono and stereo have none. */
  readonly tracks?: readonly Track[];
}

export function wavFormatOf({ encoding, sampleRate, channelCount }: TakeFormat): WavFormat {
  return newFormat(encoding, sampleRate, channelCount);
}

export function bytesPerSecondOf(format: TakeFormat): number {
  return format.sampleRate * wavFormatOf(format).blockBytes;
}
