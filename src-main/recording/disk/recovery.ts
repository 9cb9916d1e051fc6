// Repairs, at launch, the takes that a crash, a kill or a disk fault left unfinished. Each is found by its journal.
import { existsSync } from 'node:fs';
import { readdir, readFile, rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Notice } from '../../api/document-views';
import { formatTime } from '../../api/time/time';
import { explain, ignoring } from '../../core/error';
import { identityAt } from '../../files/file-stamp';
import { addFileUser, repairUnlessNeeded } from '../../files/file-users';
import { counted } from '../../wav/error';
import type { Marker } from '../../wav/metadata/model';
import type { Disk } from './disk-io';
import { cuesOf, finalizeTakeFile } from './header-updates';
import { checkInterruptedTake } from './recovery-check';
import { JOURNAL_EXTENSION, journalFolder, parseJournal, type JournalContents } from './take-journal';

export interface Recovery {
  readonly notice: Notice;
  /** The take's file, if there is one to open, and any markers that could not be written into it. */
  readonly path?: string;
  readonly markers?: readonly Marker[];
  /** Both copies of a take have the same fingerprint. */
  readonly take?: { readonly fingerprint: string; readonly seconds: number };
}

/** A crash can leave one copy of a take this much shorter than the other. */
const SAME_LENGTH_SECONDS = 1;

/** Leaves one recovery for a take that has two copies: the first, unless the second has more of it. */
function withoutSpareCopies(recoveries: readonly Recovery[]): Recovery[] {
  return recoveries.filter(({ take }, index) => {
    const isBetter = ({ take: other }: Recovery, at: number): boolean =>
      !!take &&
      other?.fingerprint === take.fingerprint &&
      (at < index
        ? take.seconds <= other.seconds + SAME_LENGTH_SECONDS
        : other.seconds > take.seconds + SAME_LENGTH_SECONDS);
    return !recoveries.some(isBetter);
  });
}

const warning = (text: string): Recovery => ({ notice: { kind: 'warning', text } });

async function repairTake(disk: Disk, journal: JournalContents): Promise<Recovery> {
  const { path, markers } = journal;
  const name = `"${basename(path)}"`;
  // If the folder is missing too, the drive may just be disconnected. Then the check below throws, which keeps the
  // journal.
  if (!existsSync(path) && existsSync(dirname(path))) {
    return warning(`The interrupted take ${name} has been moved or deleted, so Riffle could not finish it.`);
  }
  const take = await checkInterruptedTake(journal);
  if (!take) return warning(`The interrupted take ${name} has been changed since, so Riffle left it as it is.`);
  const { state, header, frameCount, sampleRate } = take;
  if (state === 'unfinished') {
    const file = await disk.reopen(path);
    await finalizeTakeFile(file, header, frameCount, markers).finally(() => file.close());
  }
  const length = formatTime(frameCount, sampleRate, 'clock');
  const marked = markers.length === 0 ? '' : ` and ${counted(markers.length, 'marker')}`;
  return {
    path,
    take: { fingerprint: journal.fingerprint, seconds: frameCount / sampleRate },
    markers: state === 'unproven' ? cuesOf(markers, frameCount) : [],
    ...warning(`Recording was interrupted last time. Riffle recovered ${name}, with ${length} of audio${marked}.`),
  };
}

/** The takes that a crash or a full disk left unfinished, each of which still has its journal. */
export class UnfinishedTakes {
  /** For each journal that is kept for later, the function that unregisters it as a user of the take's file. */
  readonly #endUses = new Map<string, () => void>();

  constructor(
    private readonly disk: Disk,
    private readonly dataFolder: string,
    private readonly host: { notify(notice: Notice): void; logError(error: unknown): void },
  ) {}

  /** Repairs every take that has a journal, except where `isOwn` is true. One that fails keeps its journal. */
  async repairAll(isOwn: (journalPath: string) => boolean): Promise<Recovery[]> {
    const folder = journalFolder(this.dataFolder);
    // Most launches find no journal, and then need not start the disk's threads.
    const found = await readdir(folder).catch(ignoring('ENOENT'));
    const names = (found ?? []).filter((name) => name.endsWith(JOURNAL_EXTENSION));
    const recoveries: Recovery[] = [];
    for (const journalPath of names.sort().map((name) => join(folder, name))) {
      const recovery = isOwn(journalPath) ? null : await this.#repairOne(journalPath);
      if (recovery) recoveries.push(recovery);
    }
    return withoutSpareCopies(recoveries);
  }

  /**
   * Keeps a take's journal for the next launch. If Riffle saves over the take before then, the journal is deleted. If
   * the take `isOutOfReach` now, it is repaired as soon as Riffle opens it.
   */
  keepJournal(takePath: string, journalPath: string, { isOutOfReach = false } = {}): void {
    const endUse = addFileUser({
      use: 'unfinished',
      identity: () => identityAt(takePath),
      beforeReading: async () => isOutOfReach && this.#repairOnOpen(journalPath),
      afterReplacing: () => {
        this.#stopWaiting(journalPath);
        return this.disk.remove(journalPath).catch(this.host.logError);
      },
    });
    this.#endUses.set(journalPath, endUse);
  }

  dispose(): void {
    for (const journalPath of this.#endUses.keys()) this.#stopWaiting(journalPath);
  }

  #stopWaiting(journalPath: string): void {
    this.#endUses.get(journalPath)?.();
    this.#endUses.delete(journalPath);
  }

  /** Null if the take must not be changed now because something is using it, such as a tab with edits to it. */
  async #repairOne(journalPath: string): Promise<Recovery | null> {
    this.#stopWaiting(journalPath);
    const journal = parseJournal(await readFile(journalPath, 'utf8').catch(() => ''));
    try {
      if (!journal) {
        await rename(journalPath, `${journalPath}.damaged`);
        return warning(
          'A take was interrupted, and its markers could not be read. Its audio is in your recordings folder.',
        );
      }
      const recovery = await repairUnlessNeeded(journal.path, () => repairTake(this.disk, journal));
      if (recovery) await this.disk.remove(journalPath);
      else this.keepJournal(journal.path, journalPath);
      return recovery;
    } catch (error) {
      if (journal) this.keepJournal(journal.path, journalPath, { isOutOfReach: true });
      const { message } = explain(error, `finish the interrupted take "${journal?.path ?? journalPath}"`);
      return warning(`${message} Riffle will try again when you open it, and the next time it starts.`);
    }
  }

  async #repairOnOpen(journalPath: string): Promise<void> {
    const recovery = await this.#repairOne(journalPath);
    if (recovery) this.host.notify(recovery.notice);
  }
}
