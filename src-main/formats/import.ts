import { closeSync, openSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import type { RawFormat } from '../api/raw-format';
import type { CodePage } from '../core/code-pages';
import { errorCode, explain, RiffleError } from '../core/error';
import { unwatched, type Task } from '../core/task';
import { fileSource } from '../wav/bytes';
import type { Chunk } from '../wav/layout';
import type { WavMetadata } from '../wav/metadata/model';
import { parseWav } from '../wav/parse';
import type { AacDecoder } from './aac/decode';
import { CompressedInput } from './compressed-input';
import { decodeFile, readTrack, type FileToDecode, type Origin } from './decode-file';
import type { DecodedFormat, DecodedSink } from './decoded-audio';
import { detectKind, type CompressedKind } from './detect';
import { TrackOutput } from './tracks/track-output';
import { describeWav, WavSink, type SinkReport } from './wav-sink';

export interface ImportOptions {
  /** The user's choice for text that is not Unicode. */
  readonly codePage?: CodePage;
  /** Reads the file as samples in this format, whatever it holds. */
  readonly raw?: RawFormat;
  /** The script of a worker thread, with which a long FLAC is decoded on every core. */
  readonly workerPath?: string;
}

export interface ImportResult extends Origin, SinkReport {
  /** Those of a WAV around MPEG audio, and else none. */
  readonly chunks: readonly Chunk[];
}

/**
 * Decodes a file into a new WAV, with its tags: lossless audio at its own depth, the rest as float. A failure leaves no
 * WAV. Without an `aacDecoder`, AAC needs ffmpeg.
 */
export async function importAudio(
  sourcePath: string,
  wavPath: string,
  task: Task,
  { aacDecoder, workerPath, ...options }: ImportOptions & { aacDecoder?: AacDecoder } = {},
): Promise<ImportResult> {
  try {
    return await withInput(sourcePath, task, options, (file) =>
      withDescriptor(wavPath, 'w+', (fd) => decodeInto(fd, { ...file, aacDecoder, workerPath })),
    );
  } catch (error) {
    rmSync(wavPath, { force: true });
    throw explain(error, `decode "${basename(sourcePath)}"`);
  }
}

async function decodeInto(fd: number, file: FileToDecode): Promise<ImportResult> {
  const { input, wrapper } = file;
  const sink = new WavSink(fd, input, wrapper);
  try {
    return { ...(await decodeFile(file, sink)), chunks: wrapper?.layout.chunks ?? [], ...sink.finish() };
  } catch (error) {
    // A decoder that runs off the end of its own memory has been given something that no encoder wrote.
    throw error instanceof WebAssembly.RuntimeError ? input.damaged('its audio cannot be decoded') : error;
  }
}

/** Stops a decoder as soon as it has read the headers. */
class HeadersRead extends Error {
  constructor(readonly decoded: DecodedFormat) {
    super('The headers have been read');
  }
}

async function metadataOf(file: FileToDecode): Promise<WavMetadata> {
  const ignore = (): void => undefined;
  const start = (decoded: DecodedFormat): never => {
    throw new HeadersRead(decoded);
  };
  const sink: DecodedSink = { start, write: ignore, writePcm: () => 0, markFault: ignore, warn: ignore };
  try {
    // A container's tags need no decoder, and there may be none for its codec.
    const track = await readTrack(file);
    if (track) new TrackOutput(track, sink).start({ ...track, channelMask: 0, integerBits: null, encodingLabel: '' });
    else await decodeFile(file, sink);
  } catch (error) {
    if (error instanceof HeadersRead) return describeWav(error.decoded, file.input, file.wrapper).metadata;
    throw error;
  }
  throw file.input.damaged('it holds no audio');
}

/** The metadata of a file that `importAudio` reads, without the markers at faults. It decodes no audio. */
export async function readImportedMetadata(path: string, codePage?: CodePage): Promise<WavMetadata> {
  try {
    return await withInput(path, unwatched, { codePage }, metadataOf);
  } catch (error) {
    throw explain(error, `read "${basename(path)}"`);
  }
}

/** Null for a file with no header, whether or not its first samples look like the start of an MP3. */
function importableKind(input: CompressedInput): CompressedKind | null {
  try {
    return detectKind(input);
  } catch (error) {
    if (errorCode(error) === 'no-header') return null;
    throw error;
  }
}

function withInput<Result>(
  path: string,
  task: Task,
  { codePage, raw }: ImportOptions,
  use: (file: FileToDecode) => Promise<Result>,
): Promise<Result> {
  return withDescriptor(path, 'r', (fd) => {
    const input = new CompressedInput(fileSource(fd), basename(path), task, codePage);
    const { source, name } = input;
    const kind = raw ?? importableKind(input);
    if (!kind) throw new RiffleError('not-compressed', `"${name}" is not a kind of file that Riffle imports.`);
    return use({
      path,
      input,
      kind,
      wrapper: kind === 'mp3-in-wav' ? { source, layout: parseWav(source, name) } : undefined,
    });
  });
}

async function withDescriptor<Result>(
  path: string,
  flags: string,
  use: (fd: number) => Promise<Result>,
): Promise<Result> {
  const fd = openSync(path, flags, 0o600);
  try {
    return await use(fd);
  } finally {
    closeSync(fd);
  }
}
