import type { TakeEncoding } from '../api/calls/recording-calls';
import { newFormat, type WavFormat } from '../wav/format';

export interface TakeFormat {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly encoding: TakeEncoding;
}

export function wavFormatOf({ encoding, sampleRate, channelCount }: TakeFormat): WavFormat {
  return newFormat(encoding, sampleRate, channelCount);
}
