import type { BatchFailure, BatchReport } from '../api/calls/batch-calls';
import { counted } from '../wav/error';

/** Collects what became of each input, in whatever order they end, and makes the report. */
export class Tally {
  private writtenCount = 0;
  private skippedCount = 0;
  /** By the input's index, and so with gaps. */
  private readonly failures: BatchFailure[] = [];
  private failedCount = 0;
  private readonly indexesByNote = new Map<string, number[]>();

  constructor(private readonly items: readonly { readonly input: string }[]) {}

  get endedCount(): number {
    return this.writtenCount + this.skippedCount + this.failedCount;
  }

  addWritten(index: number, notes: readonly string[]): void {
    this.writtenCount++;
    for (const text of new Set(notes)) {
      if (!this.indexesByNote.get(text)?.push(index)) this.indexesByNote.set(text, [index]);
    }
  }

  addSkipped(): void {
    this.skippedCount++;
  }

  addFailure(index: number, reason: string): BatchFailure {
    this.failedCount++;
    return (this.failures[index] = { input: this.items[index].input, reason });
  }

  report(): BatchReport {
    const { items, writtenCount, skippedCount, failedCount } = this;
    const isCancelled = this.endedCount < items.length;
    const total = counted(items.length, 'file');
    const sentences = [
      isCancelled && 'Cancelled.',
      writtenCount === items.length ? `Wrote ${total}.` : `Wrote ${writtenCount.toLocaleString('en')} of ${total}.`,
      skippedCount > 0 && `Skipped ${counted(skippedCount, 'file')} whose name was taken.`,
      failedCount > 0 && `${failedCount.toLocaleString('en')} failed.`,
    ];
    const notes = [...this.indexesByNote]
      .map(([text, indexes]) => ({ text, indexes: indexes.sort((a, b) => a - b) }))
      .sort((a, b) => a.indexes[0] - b.indexes[0])
      .map(({ text, indexes }) => ({ text, inputs: indexes.map((index) => items[index].input) }));
    const summary = sentences.filter(Boolean).join(' ');
    return { fileCount: items.length, writtenCount, isCancelled, summary, failures: this.failures.flat(), notes };
  }
}
