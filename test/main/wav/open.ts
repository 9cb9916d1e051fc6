import { streamOf } from '../../../src-main/core/audio';
import { MemorySink, memorySource } from '../../../src-main/wav/bytes';
import { writableFormat } from '../../../src-main/wav/format';
import { readMetadata } from '../../../src-main/wav/metadata/read';
import type { WavMetadata } from '../../../src-main/wav/metadata/model';
import { parseWav } from '../../../src-main/wav/parse';
import { planWav, type WavRequest } from '../../../src-main/wav/plan';
import { WavReader } from '../../../src-main/wav/reader';
import { copyWav, writeWav } from '../../../src-main/wav/writer';
import { memoryReader } from '../../support/memory-reader';

/** A file in memory, opened as the application opens one. */
export function open(file: Uint8Array) {
  const source = memorySource(file);
  const layout = parseWav(source, 'test.wav');
  const samples = () => {
    const target = new Float64Array(layout.frameCount * layout.format.channelCount);
    new WavReader(source, layout).read(0, layout.frameCount, target);
    return target;
  };
  return { source, layout, ...readMetadata(source, layout), samples };
}

/** The samples as whole numbers of the given width. */
export function levels(file: Uint8Array, bits = 16): number[] {
  return Array.from(open(file).samples(), (sample) => sample * 2 ** (bits - 1));
}

export function write(request: Omit<WavRequest, 'frameCount'>, samples: ArrayLike<number>, dither = false) {
  const reader = memoryReader(Float64Array.from(samples), request.format.channelCount, request.format.sampleRate);
  const sink = new MemorySink();
  const plan = planWav({ ...request, frameCount: reader.frameCount });
  writeWav(sink, plan, streamOf(reader), { source: request.original?.source, dither });
  return Buffer.from(sink.bytes());
}

/** Saves with the audio untouched. */
export function resave(file: Uint8Array, edit = (metadata: WavMetadata) => metadata) {
  const original = open(file);
  const sink = new MemorySink();
  copyWav(sink, original, edit(original.metadata));
  return Buffer.from(sink.bytes());
}

/** Saves without the first frames. Moving the metadata is the caller's job, as it is the document's. */
export function saveTrimmed(file: Uint8Array, startFrame: number, edit = (metadata: WavMetadata) => metadata) {
  const original = open(file);
  const format = writableFormat(original.layout.format);
  const samples = original.samples().subarray(startFrame * format.channelCount);
  return write({ format, original, metadata: edit(original.metadata) }, samples);
}
