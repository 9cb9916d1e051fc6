import { basename, resolve } from 'node:path';
import type { FrameRange } from '../api/call';
import type { Notice } from '../api/document-views';
import type { RecordingEvents, TakeRequest } from '../api/recording-calls';
import type { CaptureReply } from '../api/recording-port';
import { RECORDING_DEFAULTS, type RecordingSettings } from '../api/recording-settings';
import { Cancelled, errorMessage, explain, RiffleError } from '../core/error';
import type { Disk } from './disk';
import { Input } from './input';
import { recoverTakes } from './recovery';
import { Take } from './take';
import { endingNotice, type StopReason } from './take-ending';
import { nextTakeName, TakeNamer } from './take-name';
import { RESERVED_BYTES } from './take-warnings';
import { TakeWriter } from './take-writer';

/** What recording needs from the application around it. */
export interface RecorderHost {
  /** Holds the journals of unfinished takes. */
  readonly dataFolder: string;
  recordingsFolder(): string;
  settings(): RecordingSettings;
  emit<Name extends keyof RecordingEvents>(name: Name, payload: RecordingEvents[Name]): void;
  notify(notice: Notice): void;
  logError(error: unknown): void;
  openTake(path: string): Promise<unknown>;
  insertRecording(documentId: string, path: string, range: FrameRange): Promise<unknown>;
}

export interface CaptureConnection {
  receive(message: unknown): void;
  close(): void;
}

interface Session {
  readonly take: Take;
  readonly input: Input;
  readonly request: TakeRequest;
  readonly spaceTimer: NodeJS.Timeout;
  ending?: Promise<void>;
}

const SPACE_CHECK_MS = 1000;

/** A drive that was asleep takes seconds to answer, and the audio from that time is held for the take. */
const MAX_START_SECONDS = 120;

/** Runs takes, one at a time, from the latest capture port to a finished file in the window. */
export class Studio {
  readonly #namer: TakeNamer;
  #input: Input | undefined;
  #session: Session | undefined;
  #starting: Promise<void> | undefined;
  #recovering: Promise<unknown> | undefined;
  #unfinished: Take | undefined;
  #takeCount = 0;

  constructor(
    private readonly host: RecorderHost,
    private readonly disk: Disk,
    /** Told when a take begins, and when its file is safe. */
    private readonly onBusy: (busy: boolean) => void,
  ) {
    this.#namer = new TakeNamer(disk);
  }

  get isRecording(): boolean {
    return this.#session !== undefined || this.#starting !== undefined;
  }

  isRecordingTo(path: string): boolean {
    return this.#unfinished?.path !== undefined && resolve(this.#unfinished.path) === resolve(path);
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
    const recovering = recoverTakes(this.disk, this.host.dataFolder);
    this.#recovering = recovering.catch(() => undefined);
    for (const { path, notice } of await recovering) {
      this.host.notify(notice);
      if (path) await this.#open(path);
    }
  }

  async #begin(request: TakeRequest): Promise<void> {
    const folder = this.host.recordingsFolder();
    const input = this.#input;
    const earlier = input?.drainRemembered() ?? [];
    await this.#recovering;
    const usableBytes = await this.#checkFolder(folder);
    if (!input?.format) throw new RiffleError('no-input', 'The microphone is not open. Choose an input and try again.');

    const settings = this.host.settings();
    const pattern = this.#usablePattern(settings.takeNamePattern);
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
          dataFolder: this.host.dataFolder,
          format,
          startedAt,
          createFile: () => this.#namer.create(folder, pattern, startedAt),
          onFault: () => void this.stop('writeFailed'),
          logError: (error) => this.host.logError(error),
        }),
    });
    const spaceTimer = setInterval(() => void this.#watchSpace(take, folder), SPACE_CHECK_MS);
    this.#session = { take, input, request, spaceTimer };
    this.#unfinished = take;
    this.onBusy(true);

    if (request.startAtMs === undefined && request.stopAfterSeconds === undefined) take.precede(earlier);
    take.noteUsableBytes(usableBytes);
    take.noteStalled(input.stalled);
    for (const samples of input.drainRemembered()) take.hear(samples);
  }

  async #checkFolder(folder: string): Promise<number | null> {
    try {
      await this.disk.prepareFolder(folder);
      const usableBytes = await this.#usableBytes(folder);
      if (usableBytes !== null && usableBytes <= 0) throw Object.assign(new Error('Disk full'), { code: 'ENOSPC' });
      return usableBytes;
    } catch (error) {
      throw explain(error, `record into "${folder}"`);
    }
  }

  async #usableBytes(folder: string): Promise<number | null> {
    const freeBytes = await this.disk.freeBytes(folder);
    return freeBytes === null ? null : freeBytes - RESERVED_BYTES;
  }

  async #watchSpace(take: Take, folder: string): Promise<void> {
    const usableBytes = await this.#usableBytes(folder);
    if (take !== this.#unfinished) return;
    take.noteUsableBytes(usableBytes);
    if (usableBytes !== null && usableBytes <= 0) await this.stop('diskFull');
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

  async #end({ take, input, request, spaceTimer }: Session, reason: StopReason): Promise<void> {
    clearInterval(spaceTimer);
    take.announceEnd();
    await input.flush();
    const outcome = await take.finish();
    this.#unfinished = undefined;
    this.onBusy(false);

    if (outcome?.fault) this.host.logError(outcome.fault);
    const notice = endingNotice(reason, outcome, take.gapCount);
    if (notice) this.host.notify(notice);
    if (outcome?.path && reason !== 'shutdown') await this.#handOver(outcome.path, request);
    this.#session = undefined;
    this.host.emit('take', null);
  }

  async #handOver(path: string, { into }: TakeRequest): Promise<void> {
    if (!into) return this.#open(path);
    try {
      await this.host.insertRecording(into.documentId, path, into.range);
    } catch (error) {
      const cause = error instanceof Cancelled ? '' : `${explain(error, 'insert the recording').message} `;
      this.host.notify({ kind: 'warning', text: `${cause}The recording is kept by itself as "${basename(path)}".` });
      await this.#open(path);
    }
  }

  async #open(path: string): Promise<void> {
    try {
      await this.host.openTake(path);
    } catch (error) {
      this.host.notify({ kind: 'error', text: explain(error, `open "${basename(path)}"`).message });
    }
  }
}
