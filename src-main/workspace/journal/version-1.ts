// Supplies what the lines of a version 1 journal may lack. They stay in the file when its header is given a later version.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { WESTERN, type CodePage } from '../../core/code-pages';
import { sameVersion } from '../../files/file-stamp';
import type { WavLayout } from '../../wav/layout';
import type { EntryOf, JournalEntry } from './journal-format';

/** Gives a `file` entry that has no `sourceId` a source, whose id is the same at every launch. */
export function withFileSource(entry: JournalEntry, original: EntryOf<'source'> | undefined): JournalEntry[] {
  if (entry.type !== 'file' || entry.file.isImport || entry.file.sourceId) return [entry];
  const { path, stamp } = entry.file;
  const naming = (sourceId: number): JournalEntry => ({ ...entry, file: { ...entry.file, sourceId } });
  if (original && sameVersion(original.stamp, stamp)) return [naming(original.id)];
  const id =
    1 +
    createHash('sha256')
      .update(JSON.stringify([path, stamp]))
      .digest()
      .readUIntBE(0, 5);
  return [{ type: 'source', id, name: basename(path), path, stamp }, naming(id)];
}

/**
 * Shortens a layout to the frames that a journal's edits were made in. A journal with no `opening` comes from Riffle
 * 0.1.0, which may have found less audio in a damaged file than is found now.
 */
export function layoutKnownToJournal(layout: WavLayout, entries: readonly JournalEntry[]): WavLayout {
  const file = entries.find((entry) => entry.type === 'file')?.file;
  if (!file || file.isImport) return layout;
  const byteCount = file.summary.chunks.find((chunk) => chunk.id === 'data' && chunk.byteCount > 0)?.byteCount ?? 0;
  const { blockBytes, framesPerBlock } = layout.format;
  if (byteCount >= layout.dataByteCount) return layout;
  return { ...layout, frameCount: Math.min(layout.frameCount, Math.floor((byteCount / blockBytes) * framesPerBlock)) };
}

/**
 * Riffle 0.1.0 read all legacy text as Western, and an edit records whole sets of tags and whole markers as they were
 * read then. In another code page those would count as new text, and a save would write them garbled.
 */
export function codePageKnownToJournal(entries: readonly JournalEntry[]): CodePage | undefined {
  const recordsText = entries.some(
    (entry) => entry.type === 'change' && (entry.change.metadata || entry.change.removedMarkerIds),
  );
  return recordsText ? WESTERN : undefined;
}
