import fs from 'node:fs';
import { basename } from 'node:path';
import { promisify } from 'node:util';
import { RiffleError } from '../../core/error';
import type { ImportResult } from '../../formats/import';
import { fileSource } from '../../wav/bytes';
import { encodingLabel, newFormat, type WavFormat } from '../../wav/format';
import type { WavLayout } from '../../wav/layout';
import type { WavMetadata } from '../../wav/metadata/model';
import { readMetadata } from '../../wav/metadata/read';
import { parseWav } from '../../wav/parse';
import { piecesOf } from '../../document/pieces';
import { initialState, type DocumentState } from '../../document/state';

export interface WavContents {
  readonly layout: WavLayout;
  readonly metadata: WavMetadata;
  readonly warnings: readonly string[];
}

/** What a file on disk is, for people. */
export interface FileSummary {
  readonly container: string;
  readonly encodingLabel: string;
  readonly byteCount: number;
  readonly chunks: readonly { readonly id: string; readonly byteCount: number }[];
  readonly warnings: readonly string[];
}

/** Opening a pipe or a device would wait for ever, and neither can be read at random. */
export async function checkOrdinary(path: string): Promise<void> {
  const stats = await fs.promises.stat(path);
  if (stats.isFile()) return;
  const kind = stats.isDirectory() ? 'a folder' : 'a pipe or a device';
  throw new RiffleError('not-a-file', `"${basename(path)}" is ${kind}. Choose an audio file.`);
}

export const openDescriptor = (path: string, flags = 'r'): Promise<number> => promisify(fs.open)(path, flags);
export const closeDescriptor = (fd: number): Promise<void> => promisify(fs.close)(fd);

/** Reads headers only. */
export function readWav({ fd, name }: { fd: number; name: string }): WavContents {
  const source = fileSource(fd);
  const layout = parseWav(source, name);
  const { metadata, warnings } = readMetadata(source, layout);
  return { layout, metadata, warnings: [...layout.repairs, ...warnings] };
}

export function summaryOf({ layout, warnings }: WavContents): FileSummary {
  const chunks = layout.chunks.map(({ id, byteCount }) => ({ id, byteCount }));
  const { container, byteCount } = layout;
  return { container, encodingLabel: encodingLabel(layout.format), byteCount, chunks, warnings };
}

export function importSummary(report: ImportResult, byteCount: number): FileSummary {
  const { container, chunks, warnings } = report;
  return { container, encodingLabel: report.encodingLabel, byteCount, chunks, warnings };
}

/** Lossy audio is decoded to float, which would only waste space in a save. */
export function importedFormat({ codec }: ImportResult, decoded: WavFormat): WavFormat {
  return codec === 'flac' ? decoded : newFormat('s16', decoded.sampleRate, decoded.channelCount, decoded.channelMask);
}

export function openingState(
  sourceId: number,
  { layout, metadata }: WavContents,
  format = layout.format,
): DocumentState {
  return initialState(piecesOf(sourceId, 0, layout.frameCount), format, metadata);
}
