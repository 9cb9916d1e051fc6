import { closeSync, openSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { errorCode, explain } from '../core/error';
import { unwatched } from '../core/task';
import { fileSource } from '../wav/bytes';
import { WavError } from '../wav/error';
import { codecOf } from '../wav/parse';
import { CompressedInput } from './compressed-input';
import { findPackets } from './mp3/packet-header';
import { identifyOgg } from './ogg/identify';
import { afterLeadingTags, beforeTrailingTags } from './tags/tag-bounds';

export type CompressedKind = 'flac' | 'mp3' | 'opus' | 'vorbis' | 'mp3-in-wav';

/** An MP3 that was cut from a stream starts inside a packet, and no packet is this long. */
const MAX_PACKET_BYTES = 4096;

/** Goes by content alone. Null leaves the file to the WAV reader, which also words the refusal of unknown ones. */
export function detectCompressed(path: string): CompressedKind | null {
  const name = basename(path);
  try {
    // Opening a pipe would wait for its other end.
    if (!statSync(path).isFile()) return null;
    const fd = openSync(path, 'r');
    try {
      return detectKind(new CompressedInput(fileSource(fd), name, unwatched));
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    throw explain(error, `open "${name}"`);
  }
}

export function detectKind(input: CompressedInput): CompressedKind | null {
  const start = afterLeadingTags(input);
  if (input.has(start, 'fLaC')) return 'flac';
  if (input.has(start, 'OggS')) return identifyOgg(input, start);
  try {
    return codecOf(input.source, input.name) === 'mp3' ? 'mp3-in-wav' : null;
  } catch (error) {
    if (!(error instanceof WavError)) throw error;
    if (errorCode(error) === 'other-format') return 'mp3';
  }
  // Containers such as AVI and MP4 can hold MP3 packets too, and have a name in their first or second word.
  if (/^(?:.{4})?[a-z]{4}/is.test(input.read(start, 8).toString('latin1'))) return null;
  return findPackets(input, start, start + MAX_PACKET_BYTES, beforeTrailingTags(input)) === null ? null : 'mp3';
}
