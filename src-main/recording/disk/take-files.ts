import { close } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { TakeMarker } from '../../api/calls/recording-calls';
import type { Samples } from '../../core/audio';
import { RiffleError } from '../../core/error';
import { watchDiskSpace } from './disk-space';
import type { FilePlan, TakeDrive } from './take-drive';
import { secondJournalPath } from './take-journal';
import { lostDriveWarning } from '../take-warnings';
import { MAX_QUEUED_SECONDS, type TakeOutcome, type TakeWriter } from './take-writer';

/** Once the take is over and one copy of a file is finished, the other is waited for only this long. */
const SLOWER_COPY_MS = 5000;
const TOO_SLOW = new RiffleError('slow-disk', 'The drive is not keeping up.');

export interface Destination {
  readonly drive: TakeDrive;
  readonly folder: string;
  /** Null when the drive does not say. */
  usableBytes: number | null;
  /** Why nothing more is written here. It is set only while another destination goes on. */
  loss?: unknown;
}

export interface FilesSetup {
  readonly destinations: readonly Destination[];
  readonly pattern: string;
  readonly bytesPerSecond: number;
  readonly stopAfterSeconds: number | undefined;
  newJournalPath(): string;
  /** Called as each copy of each file is closed. */
  onClosed(outcome: TakeOutcome, journalPath: string): Promise<void>;
  /** Called when the last destination can take no more. */
  onFailure(reason: 'writeFailed' | 'diskFull'): void;
  onChange(): void;
  logError(error: unknown): void;
}

interface Copy {
  readonly destination: Destination;
  readonly writer: TakeWriter;
  readonly journalPath: string;
  closing?: Promise<TakeOutcome>;
}

/** Sorts the copy of a file that has most of the take first. */
function byWorth(a: TakeOutcome, b: TakeOutcome): number {
  const flaws = ({ fault, fd, warning }: TakeOutcome): number => [fault, fd, warning].filter(Boolean).length;
  return b.frameCount - a.frameCount || flaws(a) - flaws(b);
}

/** The files of one take: one after another in time, and each on one drive or on two. A drive that fails is left behind. */
export class TakeFiles {
  /** The copies of the file that is being written. */
  #copies: Copy[] = [];
  /** The best copy of each earlier file. */
  readonly #finished: Promise<TakeOutcome>[] = [];
  readonly #watches = new Map<Destination, () => void>();

  #endTake = (): void => undefined;
  readonly #takeEnded = new Promise<void>((resolve) => (this.#endTake = resolve));

  constructor(private readonly setup: FilesSetup) {
    for (const destination of this.#destinations) {
      const stopWatching = watchDiskSpace(destination.drive.disk, {
        ...setup,
        folder: destination.folder,
        path: () => this.#copies.find((copy) => copy.destination === destination)?.writer.path,
        onUsableBytes(byteCount) {
          destination.usableBytes = byteCount;
          setup.onChange();
        },
        onDiskFull: () => this.#lose(destination, { code: 'ENOSPC' }, 'diskFull'),
      });
      this.#watches.set(destination, stopWatching);
    }
  }

  get count(): number {
    return this.#finished.length + Math.min(1, this.#copies.length);
  }

  get path(): string | undefined {
    return this.#writers.find(({ path }) => path)?.path;
  }

  get hasSecondCopy(): boolean {
    return this.#destinations.length > 1;
  }

  /** The take goes on for as long as any drive has room. */
  get usableBytes(): number | null {
    const counts = this.#destinations.map(({ usableBytes }) => usableBytes ?? Infinity);
    return counts.includes(Infinity) ? null : Math.max(...counts);
  }

  get unsyncedFrames(): number {
    return Math.max(0, ...this.#writers.map(({ unsyncedFrames }) => unsyncedFrames));
  }

  /** What other programs have done to the file that is being written. */
  get fileWarning(): string | undefined {
    return this.#writers.find(({ warning }) => warning)?.warning;
  }

  get driveWarning(): string | undefined {
    const lost = this.setup.destinations.find(({ loss }) => loss);
    return lost && lostDriveWarning(lost.folder, lost.loss, this.#destinations[0].folder);
  }

  /** Finishes the present file, if there is one, and begins the next. */
  begin(plan: FilePlan): void {
    this.#endFile();
    const { pattern, logError } = this.setup;
    const firstJournalPath = this.setup.newJournalPath();
    this.#copies = this.#destinations.map((destination) => {
      const { drive, folder } = destination;
      const journalPath = drive.isSecond ? secondJournalPath(firstJournalPath) : firstJournalPath;
      const onFault = (error: unknown): void => this.#lose(destination, error, 'writeFailed');
      return {
        destination,
        journalPath,
        writer: drive.openWriter({ folder, pattern }, plan, { journalPath, onFault, logError }),
      };
    });
  }

  /** Returns false if no drive's queue has room, in which case the samples are dropped. */
  append(samples: Samples): boolean {
    const live = this.#copies.filter(({ closing }) => !closing);
    const refusing = live.filter(({ writer }) => !writer.append(samples));
    if (refusing.length === live.length) return false;
    for (const { destination } of refusing) this.#lose(destination, TOO_SLOW, 'writeFailed');
    return true;
  }

  mark(marker: TakeMarker): void {
    for (const writer of this.#writers) writer.mark(marker);
  }

  nameMarker(index: number, label: string): void {
    for (const writer of this.#writers) writer.nameMarker(index, label);
  }

  /** Resolves to the best copy of each file, in order. It never rejects. */
  async finish(): Promise<TakeOutcome[]> {
    this.#endTake();
    this.#endFile();
    const outcomes = await Promise.all(this.#finished);
    for (const stopWatching of this.#watches.values()) stopWatching();
    return outcomes;
  }

  get #destinations(): Destination[] {
    return this.setup.destinations.filter(({ loss }) => !loss);
  }

  get #writers(): TakeWriter[] {
    return this.#copies.filter(({ closing }) => !closing).map(({ writer }) => writer);
  }

  #lose(destination: Destination, cause: unknown, reason: 'writeFailed' | 'diskFull'): void {
    if (destination.loss) return;
    if (!this.hasSecondCopy) return this.setup.onFailure(reason);
    destination.loss = cause;
    this.#watches.get(destination)?.();
    for (const copy of this.#copies) if (copy.destination === destination) void this.#close(copy);
    this.setup.onChange();
  }

  #close(copy: Copy): Promise<TakeOutcome> {
    return (copy.closing ??= copy.writer.finish().then(async (outcome) => {
      await this.setup.onClosed(outcome, copy.journalPath);
      return outcome;
    }));
  }

  #endFile(): void {
    if (this.#copies.length > 0) this.#finished.push(this.#bestOf(this.#copies.splice(0)));
  }

  /** How long a slow drive may take to finish a file. While the take goes on, later files queue up behind that one. */
  #patience(): Promise<unknown> {
    const wait = (ms: number): Promise<unknown> => sleep(ms, null, { ref: false });
    return Promise.race([wait(MAX_QUEUED_SECONDS * 1000), this.#takeEnded.then(() => wait(SLOWER_COPY_MS))]);
  }

  async #bestOf(copies: readonly Copy[]): Promise<TakeOutcome> {
    const closings = copies.map((copy) => this.#close(copy));
    const all = Promise.all(closings);
    const patience = copies.map(async ({ destination }, index) => {
      const { fault } = await closings[index];
      await (fault || destination.loss ? all : this.#patience());
    });
    const giveUp = Promise.race([all, ...patience]).then(() => null);
    const outcomes = await Promise.all(closings.map((closing) => Promise.race([closing, giveUp])));
    copies.forEach(({ destination }, index) => outcomes[index] ?? this.#lose(destination, TOO_SLOW, 'writeFailed'));
    const [best] = outcomes.filter((outcome) => outcome !== null).sort(byWorth);
    // A spare copy that was deleted is still open, and nothing needs it.
    for (const closing of closings) {
      void closing.then(
        (outcome) => outcome !== best && outcome.fd !== undefined && close(outcome.fd, () => undefined),
      );
    }
    return best;
  }
}
