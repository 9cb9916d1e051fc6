import { RiffleError } from '../core/error';
import type { Clip } from '../document/edits';
import { sourceIdsOf } from '../document/pieces';
import type { WavFormat } from '../wav/format';
import type { WavMetadata } from '../wav/metadata/model';
import type { WorkspaceHost } from './host';
import type { SourceRegistry } from './sources/source-registry';

interface Needs {
  readonly host: WorkspaceHost;
  readonly sources: SourceRegistry;
}

export interface ClipboardContents extends Clip {
  readonly format: WavFormat;
  /** The channels of the pieces that were copied. Null means all. */
  readonly channels: readonly number[] | null;
  readonly tracks: WavMetadata['tracks'];
  readonly retainedIds: ReadonlySet<number>;
}

/** The audio that was last cut or copied. It retains its sources, so it outlives the tab that it came from. */
export class Clipboard {
  contents: ClipboardContents | null = null;

  constructor(private readonly needs: Needs) {}

  set(clip: Omit<ClipboardContents, 'retainedIds'> | null): void {
    const { host, sources } = this.needs;
    const old = this.contents;
    this.contents = clip && { ...clip, retainedIds: sources.withUntouchedSources(sourceIdsOf(clip.pieces)) };
    sources.retain(this.contents?.retainedIds ?? []);
    sources.release(old?.retainedIds ?? []);
    host.emit('clipboard', { hasClipboard: clip !== null });
  }

  /** The contents, for pasting. Throws if there are none, or if their audio is lost. */
  readable(): ClipboardContents {
    const { contents } = this;
    const { sources } = this.needs;
    if (!contents) throw new RiffleError('no-clipboard', 'There is nothing to paste. Copy or cut some audio first.');
    const lostId = [...sourceIdsOf(contents.pieces)].find(sources.isLost);
    if (lostId !== undefined) throw sources.lostError(lostId);
    return contents;
  }

  /** Lends the contents to `work`. They stay readable until it settles, even if something else is copied meanwhile. */
  async lend<Result>(work: (contents: ClipboardContents) => Promise<Result>): Promise<Result> {
    const contents = this.readable();
    this.needs.sources.retain(contents.retainedIds);
    try {
      return await work(contents);
    } finally {
      this.needs.sources.release(contents.retainedIds);
    }
  }

  /** Releases the sources at shutdown, without telling the window. */
  dispose(): void {
    this.needs.sources.release(this.contents?.retainedIds ?? []);
    this.contents = null;
  }
}
