// Reads a FLAC or an MP3 at any place without decoding all of it, so that a long one can be heard while it is imported.
// This trusts the file's headers and mends nothing, so it is never the audio that is edited or saved.
import type { AudioReader } from '../core/audio';
import { unwatched } from '../core/task';
import { fileSource } from '../wav/bytes';
import { CompressedInput } from './compressed-input';
import type { FlacSeekInfo } from './flac/seek';
import type { Mp3SeekInfo } from './mp3/seek';

/** What is needed to find a frame in a file. It is plain data, so it can be posted to a worker. */
export type SeekInfo = FlacSeekInfo | Mp3SeekInfo;

const inputOf = (fd: number): CompressedInput => new CompressedInput(fileSource(fd), '', unwatched);

/** Null where the headers do not say enough. */
export async function readSeekInfo({ fd, kind }: { fd: number; kind: SeekInfo['kind'] }): Promise<SeekInfo | null> {
  if (kind === 'flac') return (await import('./flac/seek')).flacSeekInfo(inputOf(fd));
  return (await import('./mp3/seek')).mp3SeekInfo(inputOf(fd));
}

/** Audio that cannot be decoded reads as silence. */
export async function openSeekable(fd: number, seekInfo: SeekInfo): Promise<AudioReader> {
  if (seekInfo.kind === 'flac') return (await import('./flac/seek')).flacReader(inputOf(fd), seekInfo);
  return (await import('./mp3/seek')).mp3Reader(inputOf(fd), seekInfo);
}
