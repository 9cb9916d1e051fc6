import { sourceIdsOf, type Pieces } from '../../document/pieces';
import { StandIn, substitute } from '../../document/stand-in';
import { driveOf } from '../../files/file-stamp';
import type { Source } from './source';
import type { SourceRegistry } from './source-registry';

/** The files that one document has been saved to, which stand in for its sources if those are lost. */
export class SavedFiles {
  /** Newest first. */
  private standIns: readonly StandIn[] = [];
  private last: { pieces: Pieces; revision: number; standIns: readonly StandIn[]; result: Pieces } | undefined;

  constructor(private readonly sources: SourceRegistry) {}

  get sourceIds(): number[] {
    return this.standIns.map(({ sourceId }) => sourceId);
  }

  add(sourceId: number, saved: Pieces): void {
    this.standIns = [new StandIn(sourceId, saved), ...this.standIns];
  }

  /** Whether a saved file has audio of one of `lostIds`. */
  standsInFor(sourceId: number, lostIds: readonly number[]): boolean {
    const standIn = this.standIns.find((each) => each.sourceId === sourceId);
    return lostIds.some((id) => standIn?.hasAudioOf(id));
  }

  /** Forgets the earlier saves that stand in for none of `lostIds`, since backing up each would take the room of a whole file. */
  prune(lostIds: readonly number[]): void {
    this.standIns = this.standIns.filter(({ sourceId }, index) => index === 0 || this.standsInFor(sourceId, lostIds));
  }

  /** The same audio, with that of lost sources read from the saved files. Asked twice, it gives the same object. */
  substitute(pieces: Pieces): Pieces {
    const { standIns, last } = this;
    const { revision, isLost } = this.sources;
    if (last?.pieces === pieces && last.revision === revision && last.standIns === standIns) return last.result;
    return (this.last = { pieces, revision, standIns, result: substitute(pieces, standIns, isLost) }).result;
  }

  /** Whether saved files on other drives than that of `source` have all that `pieces` take from it, with no loss of precision. */
  canDoWithout(source: Source, pieces: Pieces): boolean {
    const elsewhere = this.standIns.filter(({ sourceId }) => {
      const saved = this.sources.get(sourceId);
      return saved?.status === 'ready' && driveOf(saved.stamp) !== driveOf(source.stamp);
    });
    if (elsewhere.length === 0 || this.sourceIds.includes(source.id)) return false;
    const substituted = substitute(pieces, elsewhere, (id) => id === source.id, { exactOnly: true });
    return !sourceIdsOf(substituted).has(source.id);
  }
}
