import { formatTime } from '../api/time';
import { terminalJson } from '../core/terminal-text';
import type { OpenedFile } from './open-input';
import { detectCompressed } from '../formats/detect';
import { chunkMeaning } from '../wav/chunk-ids';
import { counted } from '../wav/error';
import { sampleBytes, type WavFormat } from '../wav/format';
import { BROADCAST_FIELDS, tagField } from '../wav/metadata/fields';
import { speakerNames } from '../wav/speakers';
import { withInput, type Context } from './command';
import { report, type Entry } from './report';
import type { Invocation } from './syntax';

export function info({ operands: [path], options }: Invocation<'info'>, { task, print }: Context): Promise<void> {
  return withInput(path, task, (file) =>
    print(options.json ? terminalJson(facts(file, path)) : description(file, path)),
  );
}

/** Scripts rely on these keys and on their types. */
function facts({ summary, state: { format }, frameCount, markers }: OpenedFile, path: string): object {
  return {
    container: summary.container,
    encoding: detectCompressed(path)?.replace('-in-wav', '') ?? encodingName(format),
    channels: format.channelCount,
    sampleRate: format.sampleRate,
    frames: frameCount,
    chunks: summary.chunks.map(({ id }) => id),
    markers: markers.map(({ start, length, label }) => ({ start, length, label })),
    warnings: summary.warnings,
  };
}

/** In the words of `--encoding`, by the size of a stored sample. */
function encodingName(format: WavFormat): string {
  if (format.codec !== 'integer' && format.codec !== 'float') return format.codec;
  const bits = 8 * sampleBytes(format);
  return `${format.codec === 'float' ? 'f' : bits === 8 ? 'u' : 's'}${bits}`;
}

function description({ summary, state: { format, metadata }, frameCount, markers }: OpenedFile, path: string): string {
  const clock = (frames: number): string => formatTime(frames, format.sampleRate, 'clock');
  const span = (start: number, end: number): string =>
    end > start ? `${clock(start)} to ${clock(end)}` : clock(start);
  const lines = (text = ''): string[] => text.split(/\r?\n/).filter(Boolean);
  const sizeWidth = counted(summary.byteCount, 'byte').length;
  return report([
    ['File', path],
    ['Container', summary.container],
    ['Encoding', summary.encodingLabel],
    ['Channels', `${format.channelCount} (${speakerNames(format).join(' ')})`],
    ['Sample rate', `${format.sampleRate} Hz`],
    ['Length', `${clock(frameCount)} (${frameCount} frames)`],
    ...Object.entries(metadata.tags).map(([key, text]): Entry => [tagField(key).label, lines(text)]),
    ...BROADCAST_FIELDS.map(({ key, label }): Entry => [label, lines(metadata.broadcast?.[key])]),
    ['Time reference', metadata.timeReference === null ? [] : clock(metadata.timeReference)],
    [
      'Chunks',
      summary.chunks.map(
        ({ id, byteCount }) => `${id}  ${counted(byteCount, 'byte').padStart(sizeWidth)}  ${chunkMeaning(id)}`,
      ),
    ],
    ['Markers', markers.map(({ start, length, label }) => `${span(start, start + length)}  ${label}`.trimEnd())],
    ['Loops', metadata.loops.map(({ start, end }) => span(start, end))],
    ['Warnings', summary.warnings],
  ]);
}
