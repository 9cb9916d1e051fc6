import { formatTime } from '../../api/time/time';
import { timecodeRateLabel, formatTimecode } from '../../api/time/timecode';
import type { OpenedFile } from '../../conversion/open-input';
import { codePageLabel } from '../../core/code-pages';
import { terminalJson } from '../../core/terminal-text';
import { chunkMeaning } from '../../wav/chunk-ids';
import { counted } from '../../wav/error';
import { sampleBytes, type WavFormat } from '../../wav/format';
import { BROADCAST_FIELDS, PRODUCTION_FIELDS, tagField } from '../../wav/metadata/fields';
import { namedValues } from '../../wav/metadata/named-fields';
import { startTimeOf, startTimeText } from '../../wav/metadata/start-time';
import { channelNames, speakerNames } from '../../wav/speakers';
import { withInput, type Context } from '../command';
import { inputOptions, openingNotes } from '../input-options';
import { report, type Entry } from './report';
import type { Invocation } from '../syntax';

export function info({ operands: [path], options }: Invocation<'info'>, { task, print }: Context): Promise<void> {
  return withInput(path, inputOptions(options), task, (file) =>
    print(options.json ? terminalJson(facts(file)) : description(file, path)),
  );
}

/** Scripts rely on these keys and on their types. */
function facts(file: OpenedFile): object {
  const { summary, state, frameCount, markers } = file;
  const { format, metadata } = state;
  const start = startTimeOf(metadata, format.sampleRate);
  return {
    container: summary.container,
    encoding: file.importedCodec ?? encodingName(format),
    channels: format.channelCount,
    sampleRate: format.sampleRate,
    frames: frameCount,
    chunks: summary.chunks.map(({ id }) => id),
    markers: markers.map(({ start, length, label }) => ({ start, length, label })),
    warnings: openingNotes(file),
    tags: namedValues({ ...metadata, markers }),
    channelNames: channelNames(format, metadata.tracks),
    loops: metadata.loops.map(({ start, end }) => ({ start, end, length: end - start })),
    startTime: start && startTimeText(start),
    textEncoding: metadata.textEncoding?.codePage ?? null,
  };
}

/** In the words of `--encoding`, by the size of a stored sample. */
function encodingName(format: WavFormat): string {
  if (format.codec !== 'integer' && format.codec !== 'float') return format.codec;
  const bits = 8 * sampleBytes(format);
  return `${format.codec === 'float' ? 'f' : bits === 8 ? 'u' : 's'}${bits}`;
}

function description(file: OpenedFile, path: string): string {
  const { summary, state, frameCount, markers } = file;
  const { format, metadata } = state;
  const { cover, textEncoding, timecodeRate } = metadata;
  const start = startTimeOf(metadata, format.sampleRate);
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
    ...PRODUCTION_FIELDS.map(({ key, label }): Entry => [label, lines(metadata.production[key])]),
    ['Channel names', metadata.tracks.flatMap(({ name }, channel) => (name ? `${channel + 1}  ${name}` : []))],
    ['Cover', cover ? `${cover.mimeType}, ${counted(Buffer.byteLength(cover.base64, 'base64'), 'byte')}` : []],
    [
      'Text encoding',
      textEncoding ? `${codePageLabel(textEncoding.codePage)}${textEncoding.isGuess ? ', a guess' : ''}` : [],
    ],
    ['Start time', start ? startTimeText(start) : []],
    [
      'Timecode',
      timecodeRate
        ? `${formatTimecode((metadata.timeReference ?? 0) / format.sampleRate, timecodeRate, format.sampleRate)} at ${timecodeRateLabel(timecodeRate)}`
        : [],
    ],
    ['Time reference', metadata.timeReference === null ? [] : clock(metadata.timeReference)],
    ...(summary.details ?? []).map(({ title, fields }): Entry => [
      title,
      fields.flatMap(([name, value]) => lines(`${name}: ${value}`)),
    ]),
    [
      'Chunks',
      summary.chunks.map(
        ({ id, byteCount }) => `${id}  ${counted(byteCount, 'byte').padStart(sizeWidth)}  ${chunkMeaning(id)}`,
      ),
    ],
    ['Markers', markers.map(({ start, length, label }) => `${span(start, start + length)}  ${label}`.trimEnd())],
    ['Loops', metadata.loops.map(({ start, end }) => span(start, end))],
    ['Warnings', openingNotes(file)],
  ]);
}
