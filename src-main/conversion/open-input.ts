import { fstatSync } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { AudioReader } from '../core/audio';
import { explain, ignoring } from '../core/error';
import type { Task } from '../core/task';
import { checkRegularFile, closeDescriptor, openDescriptor } from '../files/descriptors';
import { detectCompressed, type CompressedKind } from '../formats/detect';
import type { ImportOptions, ImportResult } from '../formats/import';
import type { Contents } from '../render/write/plan-output';
import { snapshotOf, SnapshotReader } from '../render/snapshot';
import { isCompressed } from '../wav/format';
import type { Marker } from '../wav/metadata/model';
import {
  importedContents,
  importedFormat,
  importSummary,
  openingState,
  readWav,
  summaryOf,
  type FileSummary,
  type WavContents,
} from './wav-file';

/** The input file of a subcommand or a batch, open for reading on the calling thread. */
export interface OpenedFile extends Contents {
  readonly frameCount: number;
  readonly markers: readonly Marker[];
  readonly summary: FileSummary;
  /** Its codec is one that Riffle cannot write in a WAV. */
  readonly isLossy: boolean;
  /** Such as "flac", for a file that was decoded to scratch. */
  readonly importedCodec: string | null;
  readonly audio: AudioReader;
  /** Whether `path` leads to this same file. */
  isAt(path: string): Promise<boolean>;
  /** Closes the file and removes any scratch. A second call does nothing. */
  close(): Promise<void>;
}

/** The steps of opening a file that can take long. */
export interface InputReader {
  detectCompressed(path: string): CompressedKind | null | Promise<CompressedKind | null>;
  importAudio(from: string, to: string, task: Task, options: ImportOptions): Promise<ImportResult>;
  readWav(request: Parameters<typeof readWav>[0]): WavContents | Promise<WavContents>;
}

/** The decoders are loaded only for a file that needs them. */
const INLINE_READER: InputReader = {
  detectCompressed,
  readWav,
  importAudio: async (...request) => (await import('../formats/import')).importAudio(...request),
};

interface OpenOptions extends ImportOptions {
  readonly scratchFolder: string;
  readonly task: Task;
  readonly sourceId?: number;
  /** Unless given, the calling thread does the reading. */
  readonly reader?: InputReader;
}

/** Other formats than WAV are first decoded to a WAV in `scratchFolder`, which `close` removes. */
export async function openFile(
  path: string,
  { scratchFolder, task, sourceId = 1, reader = INLINE_READER, ...options }: OpenOptions,
): Promise<OpenedFile> {
  const name = basename(path);
  let fd: number | null = null;
  let scratch: string | null = null;
  async function close(): Promise<void> {
    const open = fd;
    fd = null;
    if (open !== null) await closeDescriptor(open);
    if (scratch) await rm(scratch, { force: true });
  }
  try {
    await checkRegularFile(path);
    if (options.raw || (await reader.detectCompressed(path)))
      scratch = join(scratchFolder, `riffle-${crypto.randomUUID()}.wav`);
    const imported = scratch ? await reader.importAudio(path, scratch, task, options) : null;
    fd = await openDescriptor(scratch ?? path);
    const { dev, ino, mtimeNs } = fstatSync(fd, { bigint: true });
    const stored = await reader.readWav({ fd, name, codePage: imported?.textEncoding?.codePage ?? options.codePage });
    const wav = imported ? importedContents(stored, imported) : stored;
    const { layout } = wav;
    const handle = { fd, layout, modifiedNs: String(mtimeNs) };
    const sources = new Map([[sourceId, handle]]);
    const state = openingState(sourceId, wav, imported ? importedFormat(imported, layout.format) : undefined);
    return {
      state,
      sources,
      original: { id: sourceId, handle },
      frameCount: layout.frameCount,
      markers: wav.metadata.markers,
      summary: imported ? importSummary(imported, (await stat(path)).size) : summaryOf(wav),
      isLossy: imported ? imported.isLossy : isCompressed(layout.format),
      importedCodec: imported?.codec ?? null,
      audio: new SnapshotReader(snapshotOf(state.pieces, state.format, sources)),
      async isAt(other) {
        const stats = await stat(other, { bigint: true }).catch(ignoring('ENOENT'));
        return stats?.dev === dev && stats.ino === ino;
      },
      close,
    };
  } catch (error) {
    await close();
    throw explain(error, `open "${name}"`);
  }
}
