import { Cancelled, explain } from '../core/error';
import { sourceIdsOf } from '../document/pieces';
import type { DocumentAudio } from '../document/state';
import { snapshotOf, type Snapshot } from '../render/snapshot';
import type { OpenDocument } from './open-document';
import type { SourceRegistry } from './sources/source-registry';

interface Needs {
  checkDisk(): Promise<void>;
  readonly sources: SourceRegistry;
}

/** Gives workers the audio of documents, and copes with sources that change on disk meanwhile. */
export class DocumentReader {
  constructor(private readonly needs: Needs) {}

  /** Lends `work` a snapshot of some audio of a document. `work` runs again if a source changes under it. */
  read<Result>(
    document: OpenDocument,
    audio: DocumentAudio,
    work: (audio: Snapshot) => Promise<Result>,
  ): Promise<Result> {
    return this.retrying(() => {
      const pieces = document.withStandIns(audio.pieces);
      return this.needs.sources.lend(sourceIdsOf(pieces), (table) => work(snapshotOf(pieces, audio.format, table)));
    });
  }

  /** As `read`, for a caller whose failure goes straight to the user. The error names the document. */
  async query<Result>(
    document: OpenDocument,
    audio: DocumentAudio,
    work: (audio: Snapshot) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await this.read(document, audio, work);
    } catch (error) {
      throw explain(error, `read "${document.name}"`);
    }
  }

  /** Runs `read`. If it fails, and a check of the disk finds a source lost, found or newly dated, runs it again. */
  async retrying<Result>(read: () => Promise<Result>): Promise<Result> {
    const { checkDisk, sources } = this.needs;
    for (;;) {
      const { revision } = sources;
      try {
        return await read();
      } catch (error) {
        if (!(error instanceof Cancelled)) await checkDisk();
        if (error instanceof Cancelled || sources.revision === revision) throw error;
      }
    }
  }
}
