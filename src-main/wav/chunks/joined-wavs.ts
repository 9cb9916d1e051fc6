import { fourCc } from '../byte-order';
import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { isChunkId, KNOWN_CHUNK_IDS } from '../chunk-ids';
import type { Container } from '../layout';
import { between, findWord } from './byte-search';
import { isRiffMagic } from './file-header';
import { WAVE64_RIFF_GUID } from './wave64';

const FORMAT_SEARCH_BYTES = 4096;

/** Whether the header of a WAV file starts at `offset`, as it does where files were concatenated. */
export function startsWav(source: ByteSource, offset: number): boolean {
  const head = readRange(source, { offset, byteCount: 44 });
  if (head.length < 20) return false;
  const magic = fourCc(head, 0);
  if (magic === 'riff') {
    return head.length === 44 && head.toString('hex', 0, 16) === WAVE64_RIFF_GUID && fourCc(head, 24) === 'wave';
  }
  if (!isRiffMagic(magic) || fourCc(head, 8) !== 'WAVE') return false;
  const firstId = fourCc(head, 12);
  if (KNOWN_CHUNK_IDS.has(firstId)) return true;
  return isChunkId(firstId) && readRange(source, { offset, byteCount: FORMAT_SEARCH_BYTES }).includes('fmt ');
}

/**
 * The offset of the first WAV header in the range. It looks for Wave64 only if `after`, the previous container, is one.
 */
export function findWav(source: ByteSource, range: ByteRange, after: Container): number | null {
  const [form, formOffset] = after === 'Wave64' ? ['wave', 24] : ['WAVE', 8];
  const end = Math.min(range.offset + range.byteCount + formOffset + form.length, source.byteCount);
  const test = (offset: number): boolean => startsWav(source, offset - formOffset);
  const found = findWord(source, between(range.offset + formOffset, end), [form], test);
  return found === null ? null : found - formOffset;
}
