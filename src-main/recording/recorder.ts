import { basename } from 'node:path';
import type { Notice } from '../api/document-views';
import type { FrameRange } from '../api/frame-range';
import type { RecordingEvents, TakeRequest } from '../api/calls/recording-calls';
import type { CaptureReply } from '../api/recording-port';
import { RECORDING_DEFAULTS, type RecordingSettings } from '../api/recording-settings';
import { Cancelled, errorMessage, explain, RiffleError } from '../core/error';
import { identityAt } from '../files/file-stamp';
import { CaptureInput } from './capture-input';
import type { Disk } from './disk-io';
import { checkFolder, watchDiskSpace } from './disk-space';
import { UnfinishedTakes } from './recovery';
import { createReplacement } from './replacement-file';
import { stopNotice, type StopReason } from './stop-reasons';
import { Take } from './take';
import { newJournalPath } from './take-journal';
import { nextTakeName, TakeNamer } from './take-name';
import { TakeWriter, type TakeRemains } from './take-writer';

/** What recording needs from the application around it. */
export interface RecorderHost {
  /** The folder under which the journals of unfinished takes are kept. */
  readonly dataFolder: string;
  recordingsFolder(): string;
  settings(): RecordingSettings;
  emit<Name extends keyof RecordingEvents>(name: Name, payload: RecordingEvents[Name]): void;
  notify(notice: Notice): void;
  logError(error: unknown): void;
  openTake(path: string, remains: TakeRemains): Promise<unknown>;
  insertRecording(documentId: string, path: string, range: FrameRange, remains: TakeRemains): Promise<unknown>;
}

/** The recorder's side of a capture port. The caller passes on the port's messages, and reports when it closes. */
export interface CaptureConnection {
  receive(message: unknown): void;
  close(): void;
}

interface ActiveTake {
  readonly take: Take;
  readonly input: CaptureInput;
  readonly request: TakeRequest;
  readonly journalPath: string;
  /** Stops checking the drive's free space, and ends the take's reservation of it. */
  stopWatchingSpace(): void;
  ending?: Promise<void>;
}

/** The most audio that is buffered while a take is starting. A sleeping drive can take seconds to answer. */
const MAX_START_SECONDS = 120;

/**
 * The entry point of recording. It runs one take at a time: it feeds the take from the newest capture port, stops it on
 * request or on a fault, and opens the finished file in the window.
 */
export class Recorder {
  readonly #namer: TakeNamer;
  readonly #unfinishedTakes: UnfinishedTakes;
  /** The journals of this launch's takes. `recover` skips them, because it is only for takes of earlier launches. */
  readonly #ownJournals = new Set<string>();
  #input: CaptureInput | undefined;
  #active: ActiveTake | undefined;
  #starting: Promise<void> | undefined;
  /** The active take until its file is closed. `#active` lasts longer, until the file has been opened in the window. */
  #receivingTake: Take | undefined;
  #takeCount = 0;
  #isDisposed = false;

  constructor(
    private readonly host: RecorderHost,
    private readonly disk: Disk,
    /** Called with true when a take begins, and with false once its file is closed. */
    private readonly onBusy: (busy: boolean) => void,
  ) {
    this.#namer = new TakeNamer(disk);
    this.#unfinishedTakes = new UnfinishedTakes(disk, host.dataFolder, host);
  }

  get isRecording(): boolean {
    return this.#active !== undefined || this.#starting !== undefined;
  }

  /** Whether the take is set to start at a given time, or to stop after a given length. */
  get isTimed(): boolean {
    const request = this.#active?.request;
    return request?.startAtMs !== undefined || request?.stopAfterSeconds !== undefined;
  }

  /**
   * Makes a new capture port the input for later takes. Its audio goes to its take, or else to the pre-record buffer.
   */
  connect(reply: (message: CaptureReply) => void): CaptureConnection {
    const take = (): Take | undefined => (this.#active?.input === input ? this.#receivingTake : undefined);
    const stop = (reason: StopReason): void => void (take() && this.stop(reason));
    const input: CaptureInput = new CaptureInput(reply, {
      audio: (samples) => {
        if (take()) take()?.receiveAudio(samples);
        else input.addPreRecord(samples, this.#starting ? MAX_START_SECONDS : this.host.settings().preRecordSeconds);
      },
      gap: (framesAgo, missingFrames) => {
        if (take()) take()?.noteGap(framesAgo, missingFrames);
        else if (!this.#starting) input.trimPreRecord(framesAgo);
      },
      status: (status) => {
        this.host.emit('inputStatus', status);
        take()?.noteStalled(status.stalled);
      },
      dead: () => stop('stalled'),
    });
    this.#input = input;
    let hasLoggedError = false;
    return {
      receive: (message) => {
        try {
          input.receive(message);
        } catch (error) {
          // Log only the first error. A faulty sender fails 25 times a second, which would flood the log.
          if (!hasLoggedError) this.host.logError(error);
          hasLoggedError = true;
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

  /**
   * Resolves once the take is on disk and has been opened or inserted. It never rejects: faults are shown to the user.
   */
  async stop(reason: StopReason): Promise<void> {
    await this.#starting?.catch(() => undefined);
    const active = this.#active;
    if (active) await (active.ending ??= this.#end(active, reason));
  }

  setPaused(paused: boolean): void {
    if (!this.#active?.ending) this.#active?.take.setPaused(paused);
  }

  mark(): void {
    if (!this.#active?.ending) this.#active?.take.mark();
  }

  /** Called at launch. Repairs the takes that a crash interrupted, opens them and tells the user. */
  async recover(): Promise<void> {
    for (const { path, notice, markers = [] } of await this.#unfinishedTakes.repairAll((path) =>
      this.#ownJournals.has(path),
    )) {
      this.host.notify(notice);
      if (path) await this.#open(path, { markers });
    }
  }

  /** Refuses any further take, and leaves those that are still unfinished to the next launch. */
  dispose(): void {
    this.#isDisposed = true;
    this.#unfinishedTakes.dispose();
  }

  async #begin(request: TakeRequest): Promise<void> {
    const folder = this.host.recordingsFolder();
    const input = this.#input;
    const preRecord = input?.drainPreRecord() ?? [];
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
      isFlowing: input.isFlowing,
      isSixteenBit: () => input.sixteenBit === true,
      emit: (name, payload) => this.host.emit(name, payload),
      onLengthReached: () => void this.stop('length'),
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
    const stopWatchingSpace = watchDiskSpace(this.disk, {
      folder,
      bytesPerSecond: take.bytesPerSecond,
      stopAfterSeconds: request.stopAfterSeconds,
      path: () => take.path,
      onUsableBytes: (byteCount) => take.noteUsableBytes(byteCount),
      onDiskFull: () => void this.stop('diskFull'),
    });
    this.#active = { take, input, request, journalPath, stopWatchingSpace };
    this.#receivingTake = take;
    this.onBusy(true);

    if (!this.isTimed) take.addPreRecord(preRecord);
    take.noteUsableBytes(usable);
    take.noteStalled(input.stalled);
    for (const samples of input.drainPreRecord()) take.receiveAudio(samples);
  }

  /**
   * Falls back to the default name pattern if the user's is invalid, so that a bad preference cannot prevent a take.
   */
  #usablePattern(pattern: string): string {
    try {
      nextTakeName(pattern, new Date(), []);
      return pattern;
    } catch (error) {
      this.host.notify({ kind: 'warning', text: `${errorMessage(error)} This take is named by its date and time.` });
      return RECORDING_DEFAULTS.takeNamePattern;
    }
  }

  async #end({ take, input, request, journalPath, stopWatchingSpace }: ActiveTake, reason: StopReason): Promise<void> {
    take.showFinishing();
    await input.flush();
    const outcome = await take.finish();
    stopWatchingSpace();
    this.#receivingTake = undefined;
    this.onBusy(false);

    if (outcome?.fault) this.host.logError(outcome.fault);
    if (outcome?.path && !outcome.complete) {
      this.#unfinishedTakes.keepJournal(outcome.path, journalPath, {
        isOutOfReach: (await identityAt(outcome.path)) === null,
      });
    }
    const notice = stopNotice(reason, outcome, take.gapCount);
    if (notice) this.host.notify(notice);
    // If the file was deleted and could not be copied, only a tab can keep its audio, so open one even at shutdown.
    if (outcome?.path && outcome.fd !== undefined) await this.#open(outcome.path, outcome);
    else if (outcome?.path && reason !== 'shutdown')
      await this.#openOrInsert(outcome.path, { markers: outcome.markers }, request);
    this.#active = undefined;
    this.host.emit('take', null);
  }

  async #openOrInsert(path: string, remains: TakeRemains, { into }: TakeRequest): Promise<void> {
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
