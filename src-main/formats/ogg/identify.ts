import type { CompressedInput } from '../compressed-input';
import { PAGE_FLAGS, pageByteCount, readPage, type Page } from './page';

const OTHER_CODECS = { '\x7fFLAC': 'Ogg FLAC', 'Speex ': 'Ogg Speex' };

const startsWith = (page: Page, signature: string): boolean => page.body.toString('latin1', 0, 8).startsWith(signature);

/** The codec of the stream that this page starts, when Riffle can decode it. */
export function codecOf(page: Page): 'opus' | 'vorbis' | null {
  if (!(page.flags & PAGE_FLAGS.first)) return null;
  return startsWith(page, 'OpusHead') ? 'opus' : startsWith(page, '\x01vorbis') ? 'vorbis' : null;
}

/** The first pages of an Ogg file each start one stream, such as video and its sound. */
export function identifyOgg(input: CompressedInput, start: number): 'opus' | 'vorbis' {
  let kind = 'an Ogg file with no Opus or Vorbis audio';
  for (let position = start; position < input.size;) {
    const page = readPage(input, position);
    if (typeof page === 'string')
      throw input.damaged(page === 'cut' ? 'it is cut short, before any audio' : 'its Ogg header is corrupt');
    if (!(page.flags & PAGE_FLAGS.first)) break;
    const codec = codecOf(page);
    if (codec) return codec;
    kind = Object.entries(OTHER_CODECS).find(([signature]) => startsWith(page, signature))?.[1] ?? kind;
    position += pageByteCount(page);
  }
  throw input.unsupported(kind);
}
