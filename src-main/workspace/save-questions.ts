import { frameCountOf } from '../document/pieces';
import { identityAt } from '../files/file-stamp';
import { counted } from '../wav/error';
import type { Question } from './host';
import type { OpenDocument } from './open-document';

/** What to ask before a save to `path`, if that would replace the document's file and leave out some of its bytes. */
export async function mendingQuestion(document: OpenDocument, path: string): Promise<Question | null> {
  const { fileSource, uncertainAudio, start, history, name } = document;
  const layout = fileSource?.knownLayout;
  if (!layout || fileSource.id !== start.originalId) return null;
  const { blockBytes, framesPerBlock, sampleRate } = layout.format;
  const includedBytes = uncertainAudio ? 0 : (layout.uncertain?.dataByteCount ?? 0);
  // Edits that were restored from an earlier version's journal may know only the start of the audio.
  const unknownFrames = layout.frameCount - frameCountOf(history.initial.pieces);
  const byteCount = layout.leftOutBytes - includedBytes + Math.ceil((unknownFrames * blockBytes) / framesPerBlock);
  if (byteCount <= 0 || (await identityAt(path)) !== fileSource.stamp.identity) return null;
  const seconds = (unknownFrames + (uncertainAudio?.frameCount ?? 0)) / sampleRate;
  const what = seconds > 0 ? `${seconds.toFixed(2)} s of that might be audio.` : 'Riffle cannot carry them over.';
  return {
    message: `Saving leaves out ${counted(byteCount, 'byte')} of "${name}".`,
    detail: `${what} Replacing the file loses them for good. Save under another name to keep the original.`,
    answers: ['Save As…', 'Replace'],
  };
}
