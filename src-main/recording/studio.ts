import { basename, dirname } from 'node:path';
import type { Notice } from '../api/document-views';
import type { FrameRange } from '../api/frame-range';
import type { RecordingEvents, TakeRequest } from '../api/recording-calls';
import type { CaptureReply } from '../api/recording-port';
import { RECORDING_DEFAULTS, type RecordingSettings } from '../api/recording-settings';
import { Cancelled, errorMessage, explain, RiffleError } from '../core/error';
import { reserveSpace } from '../files/drive-space';
import { identityAt } from '../files/file-stamp';
import type { Disk } from './disk';
import { Input } from './input';
import { UnfinishedTakes } from './recovery';
import { Take } from './take';
import { endingNotice, type StopReason } from './take-ending';
import { checkFolder, createReplacement, usableBytes } from './take-folder';
import { newJournalPath } from './take-journal';
import { nextTakeName, TakeNamer } from './take-name';
import { RESERVED_BYTES, RESERVED_SECONDS } from './take-warnings';
import { TakeWriter, type TakeRemains } from './take-writer';

/** What recording needs from the application around it. */
export interface RecorderHost {
  /** Holds the journals of unfinished takes. */
  readonly dataFolder: string;
  recordingsFolder(): string;
  settings(): RecordingSettings;
  emit<Name extends keyof RecordingEvents>(name: Name, payload: RecordingEvents[Name]): void;
  notify(notice: Notice): void;
  logError(error: unknown): void;
  openTake(path: string, remains: TakeRemains): Promise<unknown>;
  insertRecording(documentId: string, path: string, range: FrameRange, remains: TakeRemains): Promise<unknown>;
}

export interface CaptureConnection {
  receive(message: unknown): void;
  close(): void;
}

interface Session {
  readonly take: Take;
  readonly input: Input;
  readonly request: TakeRequest;
  readonly journalPath: string;
  /** Stops watching the drive's free space, and gives up the take's share of it. */
  leaveDrive(): void;
  ending?: Promise<void>;
}

const SPACE_CHECK_MS = 1000;

/** A drive that was asleep takes seconds to answer, and the audio from that time is held for the take. */
const MAX_START_SECONDS = 120;

/** Runs takes, one at a time, from the latest capture port to a finished file in the window. */
export class Studio {
  readonly #namer: TakeNamer;
  readonly #interrupted: UnfinishedTakes;
  /** Recovery is for the takes of earlier launches only. */
  readonly #ownJournals = new Set<string>();
  #input: Input | undefined;
  #session: Session | undefined;
  #starting: Promise<void> | undefined;
  #unfinished: Take | undefined;
  #takeCount = 0;
  #isDisposed = false;

  constructor(
    private readonly host: RecorderHost,
    private readonly disk: Disk,
    /** Told when a take begins, and when its file is safe. */
    private readonly onBusy: (busy: boolean) => void,
  ) {
    this.#namer = new TakeNamer(disk);
    this.#interrupted = new UnfinishedTakes(disk, host.dataFolder, host);
  }

  get isRecording(): boolean {
    return this.#session !== undefined || this.#starting !== undefined;
  }

  /** The take is set to start at a certain time, or to stop after one. */
  get isTimed(): boolean {
    const request = this.#session?.request;
    return request?.startAtMs !== undefined || request?.stopAfterSeconds !== undefined;
  }

  connect(reply: (message: CaptureReply) => void): CaptureConnection {
    const take = (): Take | undefined => (this.#session?.input === input ? this.#unfinished : undefined);
    const stop = (reason: StopReason): void => void (take() && this.stop(reason));
    const input: Input = new Input(reply, {
      audio: (samples) => {
        if (take()) take()?.hear(samples);
        else input.remember(samples, this.#starting ? MAX_START_SECONDS : this.host.settings().preRecordSeconds);
      },
      gap: (framesAgo, missingFrames) => {
        if (take()) take()?.noteGap(framesAgo, missingFrames);
        else if (!this.#starting) input.forgetAllBut(framesAgo);
      },
      status: (status) => {
        this.host.emit('inputStatus', status);
        take()?.noteStalled(status.stalled);
      },
      dead: () => stop('stalled'),
    });
    this.#input = input;
    let refused = false;
    return {
      receive: (message) => {
        try {
          input.receive(message);
        } catch (error) {
          // A faulty sender fails 25 times a second, which would flood the log.
          if (!refused) this.host.logError(error);
          refused = true;
        }
      },
      close: () => {
        input.close();
        stop('crash');
      },
    };
  }

  async start(request: TakeRequest): Promise<void> {
    if (this.#isDisposed) throw new Cancelled();
    if (this.isRecording) throw new RiffleError('recording', 'A recording is already running. Stop it first.');
    this.#starting = this.#begin(request).finally(() => (this.#starting = undefined));
    await this.#starting;
  }

  /** Resolves once the take is on disk and has been handed over. It never rejects: faults go to the user. */
  async stop(reason: StopReason): Promise<void> {
    await this.#starting?.catch(() => undefined);
    const session = this.#session;
    if (session) await (session.ending ??= this.#end(session, reason));
  }

  setPaused(paused: boolean): void {
    if (!this.#session?.ending) this.#session?.take.setPaused(paused);
  }

  mark(): void {
    if (!this.#session?.ending) this.#session?.take.mark();
  }

  /** Finishes the takes that a crash cut off, opens them and says so. */
  async recover(): Promise<void> {
    for (const { path, notice, markers = [] } of await this.#interrupted.finishAll((path) =>
      this.#ownJournals.has(path),
    )) {
      this.host.notify(notice);
      if (path) await this.#open(path, { markers });
    }
  }

  /** Refuses any further take, and leaves those that are still unfinished to the next launch. */
  dispose(): void {
    this.#isDisposed = true;
    this.#interrupted.dispose();
  }

  async #begin(request: TakeRequest): Promise<void> {
    const folder = this.host.recordingsFolder();
    const input = this.#input;
    const earlier = input?.drainRemembered() ?? [];
    const usable = await checkFolder(this.disk, folder);
    if (!input?.format) throw new RiffleError('no-input', 'The microphone is not open. Choose an input and try again.');

    const settings = this.host.settings();
    const pattern = this.#usablePattern(settings.takeNamePattern);
    const { dataFolder } = this.host;
    const journalPath = newJournalPath(dataFolder);
    this.#ownJournals.add(journalPath);
    const take = new Take({
      id: ++this.#takeCount,
      request,
      settings,
      input: input.format,
      emit: (name, payload) => this.host.emit(name, payload),
      onFull: () => void this.stop('length'),
      openWriter: (format, startedAt) =>
        new TakeWriter({
          disk: this.disk,
          journalPath,
          format,
          startedAt,
          createFile: () => this.#namer.create(folder, pattern, startedAt),
          createReplacement: (byteCount) =>
            createReplacement(this.disk, this.#namer, { folder, dataFolder, pattern, startedAt, byteCount }),
          onFault: () => void this.stop('writeFailed'),
          logError: (error) => this.host.logError(error),
        }),
    });
    const spaceTimer = setInterval(() => void this.#watchSpace(take, folder), SPACE_CHECK_MS);
    const reservedSeconds = Math.min(RESERVED_SECONDS, request.stopAfterSeconds ?? Infinity);
    const endReserve = reserveSpace(folder, RESERVED_BYTES + reservedSeconds * take.bytesPerSecond);
    const leaveDrive = (): void => {
      clearInterval(spaceTimer);
      endReserve();
    };
    this.#session = { take, input, request, journalPath, leaveDrive };
    this.#unfinished = take;
    this.onBusy(true);

    if (!this.isTimed) take.precede(earlier);
    take.noteUsableBytes(usable);
    take.noteStalled(input.stalled);
    for (const samples of input.drainRemembered()) take.hear(samples);
  }

  async #watchSpace(take: Take, folder: string): Promise<void> {
    const usable = await usableBytes(this.disk, take.path ? dirname(take.path) : folder);
    if (take !== this.#unfinished) return;
    take.noteUsableBytes(usable);
    if (usable !== null && usable <= 0) await this.stop('diskFull');
  }

  /** A slip in a preference must not cost a take. */
  #usablePattern(pattern: string): string {
    try {
      nextTakeName(pattern, new Date(), []);
      return pattern;
    } catch (error) {
      this.host.notify({ kind: 'warning', text: `${errorMessage(error)} This take is named by its date and time.` });
      return RECORDING_DEFAULTS.takeNamePattern;
    }
  }

  async #end({ take, input, request, journalPath, leaveDrive }: Session, reason: StopReason): Promise<void> {
    take.announceEnd();
    await input.flush();
    const outcome = await take.finish();
    leaveDrive();
    this.#unfinished = undefined;
    this.onBusy(false);

    if (outcome?.fault) this.host.logError(outcome.fault);
    if (outcome?.path && !outcome.complete) {
      this.#interrupted.keepFor(outcome.path, journalPath, { isOutOfReach: (await identityAt(outcome.path)) === null });
    }
    const notice = endingNotice(reason, outcome, take.gapCount);
    if (notice) this.host.notify(notice);
    // A take that has no file of its own can only be kept by a tab.
    if (outcome?.path && outcome.fd !== undefined) await this.#open(outcome.path, outcome);
    else if (outcome?.path && reason !== 'shutdown')
      await this.#handOver(outcome.path, { markers: outcome.markers }, request);
    this.#session = undefined;
    this.host.emit('take', null);
  }

  async #handOver(path: string, remains: TakeRemains, { into }: TakeRequest): Promise<void> {
    if (!into) return this.#open(path, remains);
    try {
      await this.host.insertRecording(into.documentId, path, into.range, remains);
    } catch (error) {
      const cause = error instanceof Cancelled ? '' : `${explain(error, 'insert the recording').message} `;
      this.host.notify({ kind: 'warning', text: `${cause}The recording is kept by itself as "${basename(path)}".` });
      await this.#open(path, remains);
    }
  }

  async #open(path: string, remains: TakeRemains): Promise<void> {
    try {
      await this.host.openTake(path, remains);
    } catch (error) {
      this.host.notify({ kind: 'error', text: explain(error, `open "${basename(path)}"`).message });
    }
  }
}
