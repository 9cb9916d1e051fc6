import { basename } from 'node:path';
import { fingerprintOf, identityOf, statDescriptor, withDescriptor } from '../files/file-stamp';
import { fileSource } from '../wav/bytes';
import { WavError } from '../wav/error';
import { isHealthy, type WavLayout } from '../wav/layout';
import { parseWav } from '../wav/parse';
import { promisedFrames, takeHeaderOf, takeTrailer, type TakeHeader } from '../wav/take-header';
import { cuesOf, fingerprint } from './take-file';
import type { JournalContents } from './take-journal';

export interface InspectedTake {
  /**
   * - `unfinished`: it is provably the file that the journal describes, at the size that it had, and may be repaired.
   * - `sealed`: the crash came just after it was finished.
   * - `unproven`: it is a whole WAV with the take's header, but another program may have saved it since.
   */
  readonly state: 'unfinished' | 'sealed' | 'unproven';
  readonly header: TakeHeader;
  readonly frameCount: number;
  readonly sampleRate: number;
}

/** Device numbers change when a drive is connected again, so only the inodes are compared. */
function sameInode(a: string, b: string): boolean {
  return a.split(':')[1] === b.split(':')[1];
}

async function judge(
  fd: number,
  layout: WavLayout,
  header: TakeHeader,
  { end, markers, identity }: JournalContents,
): Promise<Pick<InspectedTake, 'state' | 'frameCount'> | null> {
  const { byteCount, dataOffset } = layout;
  const { frameBytes } = header;
  const present = Math.floor((byteCount - dataOffset) / frameBytes);
  const promised = promisedFrames(header);
  const isWhole = isHealthy(layout);
  if (isWhole && layout.chunks.some(({ offset }) => offset > dataOffset)) {
    return promised === (end?.frameCount ?? promised) ? { state: 'sealed', frameCount: promised } : null;
  }

  if (!end || present < end.frameCount) {
    // No program saves a file whose header lags behind its audio, so only a whole file needs more proof.
    if (!isWhole) return promised <= present ? { state: 'unfinished', frameCount: present } : null;
    if (end) return null;
    const isSameFile = !identity || sameInode(identity, identityOf(await statDescriptor(fd)));
    return isSameFile ? { state: 'unfinished', frameCount: present } : { state: 'unproven', frameCount: promised };
  }

  // All that may follow the audio is part of a frame, or part of the markers.
  const { frameCount, audio } = end;
  const mostAfter = frameBytes + takeTrailer(header, frameCount, cuesOf(markers, frameCount)).length;
  if (promised > frameCount || byteCount > dataOffset + frameCount * frameBytes + mostAfter) return null;
  if (audio && audio !== (await fingerprintOf(fd, frameCount * frameBytes, dataOffset))) return null;
  return { state: 'unfinished', frameCount };
}

/** Null when the file is no longer the take that the journal describes. */
export function inspectTake(journal: JournalContents): Promise<InspectedTake | null> {
  return withDescriptor(journal.path, async (fd) => {
    try {
      const source = fileSource(fd);
      const layout = parseWav(source, basename(journal.path));
      const header = takeHeaderOf(source, layout);
      const found = fingerprint(header) === journal.fingerprint && (await judge(fd, layout, header, journal));
      return found ? { ...found, header, sampleRate: layout.format.sampleRate } : null;
    } catch (error) {
      if (error instanceof WavError) return null;
      throw error;
    }
  });
}
