/** A journal whose edits cannot be restored until some missing files are back. It retains the sources that it names. */
export interface WaitingJournal {
  readonly name: string;
  readonly retainedIds: ReadonlySet<number>;
  /** Whether the audio that it lacked is back, in its own file or in a saved one that stands in for that. */
  isReady(): boolean;
}

export class WaitingJournals extends Set<WaitingJournal> {
  needSource(sourceId: number): boolean {
    return [...this].some(({ retainedIds }) => retainedIds.has(sourceId));
  }
}
