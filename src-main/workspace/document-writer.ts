import { ftruncate } from 'node:fs';
import { promisify } from 'node:util';
import { wholeOf } from '../document/edits';
import type { DocumentState } from '../document/state';
import { checkRoom } from '../files/drive-space';
import { leastBytesOf } from '../render/write/output';
import { planOutput, type Contents, type OutputOptions } from '../render/write/plan-output';
import { jobRunner } from '../render/pool-runner';
import type { SourceTable } from '../render/snapshot';
import { notesOn, writeOutput } from '../render/write/write-output';
import type { Job } from '../workers/jobs';
import type { DocumentReader } from './document-reader';
import type { WorkspaceHost } from './host';
import type { UnsavedFolder } from './journal/unsaved-folder';
import type { OpenDocument } from './open-document';
import type { Pools } from './pools';
import type { IncomingFile } from './replace-file';
import type { SourceRegistry } from './sources/source-registry';

interface Needs {
  readonly host: WorkspaceHost;
  readonly pools: Pools;
  readonly reader: DocumentReader;
  readonly sources: SourceRegistry;
  readonly unsavedFolder: UnsavedFolder;
}

export interface WriteRequest {
  readonly document: OpenDocument;
  readonly state: DocumentState;
  readonly options?: Omit<OutputOptions, 'dither'>;
  /** This write's fraction of the job's progress. 1, unless given. */
  readonly weight?: number;
}

export interface Written {
  readonly clippedSamples: number;
  /** What to tell the user about the file, other than clipping. */
  readonly notes: readonly string[];
}

/** The size of the audio in a WAV file. It is 0 for other formats and with effects, where it is not known yet. */
function audioBytesOf({ state, options = {} }: WriteRequest): number {
  const { range = wholeOf(state), format = 'wav', channels, effects } = options;
  const blockCount = Math.floor((range.end - range.start) / state.format.framesPerBlock);
  const share = typeof channels === 'object' ? channels.length / state.format.channelCount : 1;
  return format === 'wav' && !effects ? blockCount * state.format.blockBytes * share : 0;
}

function lostChunksNotes({ document, options = {} }: WriteRequest): string[] {
  const { start, chunkSourceId } = document;
  if ((options.format ?? 'wav') !== 'wav' || chunkSourceId !== undefined || start.originalId === null) return [];
  return [
    `"${start.name}" can no longer be read as it was, so of its metadata only markers and the fields that you can edit were kept.`,
  ];
}

/** Writes the audio and metadata of a document into a new file, for a save or an export. */
export class DocumentWriter {
  constructor(private readonly needs: Needs) {}

  /** Fills `file`, in place of anything that an earlier call wrote to it. */
  async write(file: IncomingFile, request: WriteRequest, job: Job): Promise<Written> {
    const { reader, sources } = this.needs;
    const { document } = request;
    const empty = (): Promise<void> => promisify(ftruncate)(file.fd, 0);
    // The file is emptied before the check, to free what an earlier call wrote, and again for each retry.
    await empty();
    await checkRoom(file.folder, audioBytesOf(request));
    return reader.retrying(async () => {
      await empty();
      const state = document.forWriting(request.state);
      const { chunkSourceId = 0 } = document;
      const notes = lostChunksNotes(request);
      const write = async (table: SourceTable): Promise<Written> => {
        const handle = table.get(chunkSourceId);
        const contents = { state, sources: table, original: handle ? { id: chunkSourceId, handle } : null };
        const written = await this.writeContents(file, contents, request, job);
        return { ...written, notes: [...written.notes, ...notes] };
      };
      return sources.lend(document.sourceIdsOf(state), write, { forSaving: true });
    });
  }

  /** Fills an empty file with audio whose sources the caller keeps open. */
  async writeContents(
    file: IncomingFile,
    contents: Contents,
    request: Pick<WriteRequest, 'options' | 'weight'>,
    job: Job,
  ): Promise<Written> {
    const { host, pools, unsavedFolder } = this.needs;
    const runner = jobRunner(pools.job, job, request.weight ?? 1);
    const options = { ...request.options, dither: host.preferences().dither };
    const planned = await planOutput(contents, file.name, options, { runner, scratchFolder: unsavedFolder.path });
    try {
      if (options.effects) await checkRoom(file.folder, leastBytesOf(planned.output));
      const report = await writeOutput(planned.output, file.fd, runner, planned.remainingWeight);
      return { clippedSamples: report.clippedSamples, notes: [...planned.notes, ...notesOn(planned.output, report)] };
    } finally {
      await planned.close();
    }
  }
}
