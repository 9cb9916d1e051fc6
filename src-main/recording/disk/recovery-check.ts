// Checks that a file is still the take that its journal describes, before recovery changes it.
import { basename } from 'node:path';
import { fingerprintOf, identityOf, statDescriptor, withDescriptor } from '../../files/file-stamp';
import { fileSource } from '../../wav/bytes';
import { WavError } from '../../wav/error';
import { isHealthy, type WavLayout } from '../../wav/layout';
import { parseWav } from '../../wav/parse';
import { headerFingerprint, declaredFrames, takeHeaderOf, takeTrailer, type TakeHeader } from '../../wav/take-header';
import { cuesOf } from './header-updates';
import type { JournalContents } from './take-journal';

export interface CheckedTake {
  /**
   * - `unfinished`: it is provably the file that the journal describes, at the size that it had, and may be repaired.
   * - `finalized`: the crash came just after the file was finalized, so it needs no repair.
   * - `unproven`: it is a valid WAV with the take's header, but another program may have saved it since.
   */
  readonly state: 'unfinished' | 'finalized' | 'unproven';
  readonly header: TakeHeader;
  readonly frameCount: number;
  readonly sampleRate: number;
}

/** Device numbers change when a drive is connected again, so only the inodes are compared. */
function sameInode(a: string, b: string): boolean {
  return a.split(':')[1] === b.split(':')[1];
}

async function compareWithJournal(
  fd: number,
  layout: WavLayout,
  header: TakeHeader,
  { end, markers, identity }: JournalContents,
): Promise<Pick<CheckedTake, 'state' | 'frameCount'> | null> {
  const { byteCount, dataOffset } = layout;
  const { frameBytes } = header;
  const present = Math.floor((byteCount - dataOffset) / frameBytes);
  const declared = declaredFrames(header);
  const isValidWav = isHealthy(layout);
  if (isValidWav && layout.chunks.some(({ offset }) => offset > dataOffset)) {
    return declared === (end?.frameCount ?? declared) ? { state: 'finalized', frameCount: declared } : null;
  }

  if (!end || present < end.frameCount) {
    // No other program saves a file whose header lags behind its audio, so only a healthy file needs more proof.
    if (!isValidWav) return declared <= present ? { state: 'unfinished', frameCount: present } : null;
    if (end) return null;
    const isSameFile = !identity || sameInode(identity, identityOf(await statDescriptor(fd)));
    return isSameFile ? { state: 'unfinished', frameCount: present } : { state: 'unproven', frameCount: declared };
  }

  // The journal has the final length. Only a partial frame or partly written markers may follow that much audio.
  const { frameCount, audio } = end;
  const maxBytesAfterAudio = frameBytes + takeTrailer(header, frameCount, cuesOf(markers, frameCount)).length;
  if (declared > frameCount || byteCount > dataOffset + frameCount * frameBytes + maxBytesAfterAudio) return null;
  if (audio && audio !== (await fingerprintOf(fd, frameCount * frameBytes, dataOffset))) return null;
  return { state: 'unfinished', frameCount };
}

/** Null when the file is no longer the take that the journal describes. */
export function checkInterruptedTake(journal: JournalContents): Promise<CheckedTake | null> {
  return withDescriptor(journal.path, async (fd) => {
    try {
      const source = fileSource(fd);
      const layout = parseWav(source, basename(journal.path));
      const header = takeHeaderOf(source, layout);
      const found =
        headerFingerprint(header) === journal.fingerprint && (await compareWithJournal(fd, layout, header, journal));
      return found ? { ...found, header, sampleRate: layout.format.sampleRate } : null;
    } catch (error) {
      if (error instanceof WavError) return null;
      throw error;
    }
  });
}
