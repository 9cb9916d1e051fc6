// Only the page has Electron's AAC decoder. The main process sends it packets in an event, and it answers with a call.
import * as v from 'valibot';
import { call, whole } from '../call';

/** As WebCodecs takes it. Without a description, each packet starts with an ADTS header. */
export interface AacConfig {
  readonly codec: string;
  readonly sampleRate: number;
  readonly numberOfChannels: number;
  readonly description?: Uint8Array;
}

export interface AacBatch {
  readonly config: AacConfig;
  readonly packets: readonly Uint8Array[];
  /** Until the last batch, the decoder may hold back some audio for its next answer. */
  readonly isLast: boolean;
}

export const MAX_BATCH_PACKETS = 256;

const decodedRun = v.strictObject({
  sampleRate: whole(1, 1_000_000),
  channelCount: whole(1, 64),
  /** Interleaved. */
  samples: v.instance(Float32Array),
});

/** Runs of audio, in order, with a null for each packet that did not decode. Null alone if there is no such decoder. */
const aacAnswer = v.nullable(v.pipe(v.array(v.nullable(decodedRun)), v.maxLength(16 * MAX_BATCH_PACKETS)));

export type AacAnswer = v.InferOutput<typeof aacAnswer>;

export const decoderCalls = {
  aacDecoded: call({ streamId: whole(1, Number.MAX_SAFE_INTEGER), answer: aacAnswer }).done(),
};

export interface DecoderEvents {
  /** A stream has one batch under way at a time. */
  decodeAac: { streamId: number; batch: AacBatch };
  closeAac: { streamId: number };
}
