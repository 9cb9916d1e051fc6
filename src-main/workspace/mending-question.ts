import { identityAt } from '../files/file-stamp';
import { counted } from '../wav/error';
import type { Question } from './host';
import type { OpenDocument } from './open-document';

/** What to ask before a save to `path`, if that would replace the document's file and leave out some of its bytes. */
export async function mendingQuestion(document: OpenDocument, path: string): Promise<Question | null> {
  const layout = document.fileSource?.knownLayout;
  if (!layout?.leftOutBytes || (await identityAt(path)) !== document.fileSource?.stamp.identity) return null;
  const uncertain = document.uncertainAudio;
  const byteCount = layout.leftOutBytes - (uncertain ? 0 : (layout.uncertain?.dataByteCount ?? 0));
  if (byteCount <= 0) return null;
  const seconds = uncertain && (uncertain.frameCount / uncertain.format.sampleRate).toFixed(2);
  const what = seconds ? `${seconds} s of that might be audio.` : 'They are not part of its audio or its metadata.';
  return {
    message: `Saving leaves out ${counted(byteCount, 'byte')} of "${document.name}".`,
    detail: `${what} Replacing the file loses them for good. Save under another name to keep the original.`,
    answers: ['Save As…', 'Replace'],
  };
}
