// The wording of the questions that a save or an export may ask, and when each applies.
import { frameCountOf } from '../document/pieces';
import { identityAt } from '../files/file-stamp';
import { isWholeOriginal } from '../render/write/plan-output';
import { counted } from '../wav/error';
import { nearestEncoding } from '../wav/format';
import type { Question, WorkspaceHost } from './host';
import type { OpenDocument } from './open-document';

/** Null unless the document's own file cannot simply be replaced. The first answer is always Save As. */
export function ownFileQuestion({ name, disk, isReadOnly }: OpenDocument): Question | null {
  const question = (message: string, detail: string, ...others: string[]): Question => ({
    message,
    detail,
    answers: ['Save As…', ...others],
  });
  if (isReadOnly) return question(`"${name}" is read-only.`, 'Save your changes under another name.');
  if (disk === 'changed') {
    return question(
      `"${name}" has changed on disk since you opened it.`,
      'Replacing it will lose those changes.',
      'Replace',
    );
  }
  if (disk === 'missing') {
    return question(
      `"${name}" has been moved or deleted.`,
      'Save it somewhere else, or where it used to be.',
      'Save in Its Old Place',
    );
  }
  return null;
}

/** Null unless a save to `path` would replace the document's damaged file and leave out some of its bytes. */
export async function leftOutBytesQuestion(document: OpenDocument, path: string): Promise<Question | null> {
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

export function noUndoQuestion(name: string, backupError: Error, { isCopied }: { isCopied: boolean }): Question {
  const clipboard = isCopied ? ' The clipboard may be emptied too.' : '';
  return {
    message: `Save "${name}" without undo?`,
    detail: `${backupError.message}\n\nIf you save now, the audio that you removed or changed is gone for good.${clipboard} To keep it, cancel and use Save As.`,
    answers: ['Save Without Undo'],
  };
}

export function clippingQuestion(sampleCount: number, name: string, answers: readonly string[]): Question {
  return {
    message: `${counted(sampleCount, 'sample')} in "${name}" would clip.`,
    detail:
      'The audio goes past full scale, and this encoding cuts such peaks off. Cancel and lower the level to keep them.',
    answers,
  };
}

/** Asks, once for a document, before audio in a codec that Riffle cannot write becomes 16-bit PCM. */
export async function confirmPcm(
  host: WorkspaceHost,
  document: OpenDocument,
  { isWhole }: { isWhole: boolean },
): Promise<void> {
  const { state, chunkSource: original, file } = document;
  if (!file?.isLossy || document.acceptsPcm || nearestEncoding(state.format) !== 's16') return;
  // Whole, unedited audio is copied in its own codec.
  if (isWhole && original?.layout.formatBytes && isWholeOriginal(state, original.id, original.layout)) return;
  await host.ask({
    message: `Save "${document.name}" as 16-bit PCM?`,
    detail: `Riffle reads ${file.summary.encodingLabel} but cannot write it in a WAV. The new file will be larger, and will sound the same.`,
    answers: ['Save as 16-bit PCM'],
  });
  document.acceptsPcm = true;
}
