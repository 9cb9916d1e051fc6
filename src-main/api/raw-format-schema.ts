import * as v from 'valibot';
import { whole } from './call';
import { MAX_RAW_CHANNELS, MAX_RAW_RATE, RAW_ENCODING_NAMES, type RawFormat } from './raw-format';

// This is apart from the format itself so that the command line starts without the schema library.
export const rawFormatSchema: v.GenericSchema<RawFormat> = v.strictObject({
  encoding: v.picklist(RAW_ENCODING_NAMES),
  sampleRate: whole(1, MAX_RAW_RATE),
  channelCount: whole(1, MAX_RAW_CHANNELS),
  skipBytes: whole(0, Number.MAX_SAFE_INTEGER),
});
