import type { AudioShape } from '../core/audio';
import { RiffleError } from '../core/error';
import type { Task } from '../core/task';
import { fileSink } from '../wav/bytes';
import { counted } from '../wav/error';
import type { Encoder, EncoderOutput, ExportSettings } from './encoder';
import { exportNeeds, type CompressedFormat } from './export-needs';
import { exportSourceOf, type ExportedAudio } from './export-source';

interface ExportRequest extends ExportSettings {
  readonly format: CompressedFormat;
}

/** Each codec is loaded only when it is needed. */
const ENCODERS: Record<CompressedFormat, () => Promise<Encoder>> = {
  flac: async () => (await import('./flac/encode')).encodeFlac,
  mp3: async () => (await import('./mp3/encode')).encodeMp3,
  opus: async () => (await import('./ogg/opus-encode')).encodeOpus,
};

/**
 * Encodes audio that is already as `exportNeeds` asks into an empty file, which the caller syncs and closes.
 * `notes` tell of depth lost, clipping, a changed bit rate, and tags or chapters that the format cannot hold.
 */
export async function exportAudio(
  audio: ExportedAudio,
  fd: number,
  request: ExportRequest,
  task: Task,
): Promise<{ notes: string[] }> {
  checkShape(audio, request.format);
  const notes: string[] = [];
  const sink = fileSink(fd);
  let writtenFrames = 0;
  // Reading runs ahead of writing, and either can be the slow part.
  const report = (): void => task.progress((source.readFrames + writtenFrames) / 2 / audio.frameCount);
  const source = exportSourceOf(audio, request.flacBits, report);
  const output: EncoderOutput = {
    position: 0,
    write(bytes) {
      sink.write(output.position, bytes);
      output.position += bytes.length;
    },
    reach(frame) {
      writtenFrames = Math.min(frame, audio.frameCount);
      report();
    },
    note: (text) => void notes.push(text),
  };

  const encode = await ENCODERS[request.format]();
  await encode(source, request, output);
  const outcome = request.format === 'flac' ? 'clipped' : 'may clip when played';
  if (source.overCount > 0) {
    notes.push(`${counted(source.overCount, 'sample')} above full scale ${outcome}. Lower the level to avoid that.`);
  }
  return { notes };
}

function checkShape({ sampleRate, channelCount, frameCount }: AudioShape, format: CompressedFormat): void {
  if (frameCount === 0) throw new RiffleError('cannot-hold', 'There is no audio to export. Only WAV can be empty.');
  const needs = exportNeeds(format, { sampleRate, channelCount });
  if (needs.sampleRate === sampleRate && needs.channelCount === channelCount) return;
  throw new RiffleError(
    'cannot-hold',
    `This format cannot hold ${counted(channelCount, 'channel')} at ${sampleRate} Hz. ` +
      `Convert the audio to ${counted(needs.channelCount, 'channel')} at ${needs.sampleRate} Hz first.`,
  );
}
