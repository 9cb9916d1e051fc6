import type { InputEvents } from '../api/calls/input-calls';
import type { RecordingEvents, RunningTake, TakeRequest } from '../api/calls/recording-calls';
import { channelSources } from '../api/capture/input-channels';
import { sentChannelCount, type CaptureReply } from '../api/capture/port';
import type { RecordingSettings } from '../api/recording-settings';
import { Cancelled, RiffleError } from '../core/error';
import { identityAt } from '../files/file-stamp';
import { createDisk, type Disk } from './disk/disk-io';
import { checkFolder } from './disk/disk-space';
import { CaptureInput } from './input/capture-input';
import { measureLevels } from './input/input-meter';
import { UnfinishedTakes } from './disk/recovery';
import { stopNotices, type StopReason } from './stop-reasons';
import { Take } from './take';
import { deliverTake, openTake, type DeliveryHost } from './take-delivery';
import { TakeDrive } from './disk/take-drive';
import { TakeFiles, type Destination } from './disk/take-files';
import { newJournalPath, secondJournalPath } from './disk/take-journal';
import { settingsForTake } from './take-settings';
import type { TakeOutcome } from './disk/take-writer';

type Events = RecordingEvents & InputEvents;

/** What recording needs from the application around it. */
export interface RecorderHost extends DeliveryHost {
  /** The folder under which the journals of unfinished takes are kept. */
  readonly dataFolder: string;
  recordingsFolder(): string;
  /** `secondFolder` gets a copy of each take. */
  settings(): RecordingSettings & { readonly secondFolder?: string | null };
  emit<Name extends keyof Events>(name: Name, payload: Events[Name]): void;
  logError(error: unknown): void;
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
  readonly settings: RecordingSettings;
  ending?: Promise<void>;
}

/** The most audio that is buffered while a take is starting. A sleeping drive can take seconds to answer. */
const MAX_START_SECONDS = 120;

/**
 * The entry point of recording. It runs one take at a time: it feeds the take from the newest capture port, stops it on
 * request or on a fault, and opens the finished file in the window.
 */
export class Recorder {
  readonly #drive: TakeDrive;
  readonly #secondDrive: TakeDrive;
  readonly #unfinishedTakes: UnfinishedTakes;
  /** The journals of this launch's takes. `recover` skips them, because it is only for takes of earlier launches. */
  readonly #ownJournals = new Set<string>();
  #input: CaptureInput | undefined;
  #active: ActiveTake | undefined;
  #starting: Promise<void> | undefined;
  /** The active take until its files are closed. `#active` lasts longer, until it has been opened in the window. */
  #receivingTake: Take | undefined;
  #takeCount = 0;
  #isDisposed = false;

  constructor(
    private readonly host: RecorderHost,
    disk: Disk,
    /** Called with true when a take begins, and with false once its files are closed. */
    private readonly onBusy: (busy: boolean) => void,
    secondDisk = createDisk(),
  ) {
    this.#drive = new TakeDrive(disk, host.dataFolder, false);
    this.#secondDrive = new TakeDrive(secondDisk, host.dataFolder, true);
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

  /** The take that the user can pause, mark and split. */
  get #take(): Take | undefined {
    return this.#active?.ending ? undefined : this.#active?.take;
  }

  /**
   * Makes a new capture port the input for later takes. Its audio goes to its take, or else to the pre-record buffer.
   * `closeReason` stops the take if the port closes under it.
   */
  connect(reply: (message: CaptureReply) => void, closeReason: StopReason = 'crash'): CaptureConnection {
    const take = (): Take | undefined => (this.#active?.input === input ? this.#receivingTake : undefined);
    const stop = (reason: StopReason): void => void (take() && this.stop(reason));
    const input: CaptureInput = new CaptureInput(reply, {
      audio: (samples, format, endMs) => {
        const { inputChannels, preRecordSeconds } = this.#active?.settings ?? this.host.settings();
        if (take()) take()?.receiveAudio(samples, endMs);
        else input.addPreRecord(samples, this.#starting ? MAX_START_SECONDS : preRecordSeconds);
        const sources = channelSources(inputChannels, format);
        this.host.emit('inputLevels', measureLevels(samples, sentChannelCount(format), sources));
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
      unplugged: () => stop('unplugged'),
    });
    this.#input = input;
    let hasLoggedError = false;
    return {
      receive: (message) => {
        try {
          input.receive(message);
        } catch (error) {
          // Log only the first error. A faulty sender fails 20 times a second, which would flood the log.
          if (!hasLoggedError) this.host.logError(error);
          hasLoggedError = true;
        }
      },
      close: () => {
        input.close();
        stop(closeReason);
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
    this.#take?.setPaused(paused);
  }

  /** Returns the marker's index in the take. */
  mark(): number | null {
    return this.#take?.markers.mark(this.#take.frameCount) ?? null;
  }

  nameMarker(index: number, label: string): void {
    if (!this.#take) throw new RiffleError('no-marker', 'The take is over. Rename the marker in its tab.');
    this.#take.markers.name(index, label);
  }

  split(): void {
    if (!this.#active?.request.into) this.#take?.split();
  }

  punch(atMs: number): void {
    this.#take?.punch(atMs);
  }

  runningTake(): RunningTake | null {
    const [take, input] = [this.#take, this.#active?.input];
    if (!take || !input?.format) return null;
    const { frameCount, markers } = take;
    return { take: take.view(), frameCount, markers: markers.list, input: input.format, inputStatus: input.status };
  }

  /** Called at launch. Repairs the takes that a crash interrupted, opens them and tells the user. */
  async recover(): Promise<void> {
    const recoveries = await this.#unfinishedTakes.repairAll((path) => this.#ownJournals.has(path));
    for (const { path, notice, markers = [] } of recoveries) {
      this.host.notify(notice);
      if (path) await openTake(this.host, path, { markers });
    }
  }

  /** Refuses any further take, and leaves those that are still unfinished to the next launch. */
  dispose(): void {
    this.#isDisposed = true;
    this.#unfinishedTakes.dispose();
  }

  async #begin(request: TakeRequest): Promise<void> {
    const input = this.#input;
    const preRecord = input?.drainPreRecord() ?? [];
    const destinations = await this.#destinations();
    if (!input?.format) throw new RiffleError('no-input', 'The microphone is not open. Choose an input and try again.');

    const warn = (text: string): void => this.host.notify({ kind: 'warning', text });
    const settings = settingsForTake(this.host.settings(), request, input.format, warn);
    const take: Take = new Take({
      id: ++this.#takeCount,
      request,
      settings,
      input: input.format,
      isFlowing: input.isFlowing,
      automaticEncoding: () => input.automaticEncoding,
      emit: (name, payload) => this.host.emit(name, payload as never),
      onLengthReached: () => void this.stop('length'),
      openFiles: (bytesPerSecond) =>
        new TakeFiles({
          destinations,
          pattern: settings.takeNamePattern,
          bytesPerSecond,
          stopAfterSeconds: request.stopAfterSeconds,
          newJournalPath: () => this.#newJournalPath(),
          onClosed: (outcome, journalPath) => this.#noteClosed(outcome, journalPath),
          onFailure: (reason) => void (take === this.#receivingTake && this.stop(reason)),
          onChange: () => take === this.#receivingTake && take.publish(),
          logError: (error) => this.host.logError(error),
        }),
    });
    this.#active = { take, input, request, settings };
    this.#receivingTake = take;
    this.onBusy(true);

    if (!this.isTimed && !request.isPunch) take.addPreRecord(preRecord);
    take.noteStalled(input.stalled);
    for (const { samples, endMs } of input.drainTimed()) take.receiveAudio(samples, endMs);
  }

  /** Throws if there is nowhere to record. The second drive is not waited for, unless the first has failed. */
  async #destinations(): Promise<Destination[]> {
    const first: Destination = { drive: this.#drive, folder: this.host.recordingsFolder(), usableBytes: null };
    const { secondFolder } = this.host.settings();
    const others = secondFolder ? [{ drive: this.#secondDrive, folder: secondFolder, usableBytes: null }] : [];
    try {
      first.usableBytes = await checkFolder(first.drive.disk, first.folder);
    } catch (error) {
      if (!secondFolder || (await identityAt(secondFolder)) === null) throw error;
      first.loss = error;
    }
    return [first, ...others];
  }

  #newJournalPath(): string {
    const path = newJournalPath(this.host.dataFolder);
    this.#ownJournals.add(path).add(secondJournalPath(path));
    return path;
  }

  async #noteClosed({ path, fault, complete }: TakeOutcome, journalPath: string): Promise<void> {
    if (fault) this.host.logError(fault);
    if (!path || complete) return;
    this.#unfinishedTakes.keepJournal(path, journalPath, { isOutOfReach: (await identityAt(path)) === null });
  }

  async #end({ take, input, request, settings }: ActiveTake, reason: StopReason): Promise<void> {
    take.showFinishing();
    const { sampleRate } = take.view();
    await input.flush();
    const outcomes = await take.finish();
    this.#receivingTake = undefined;
    this.onBusy(false);

    const troubles = { gapCount: take.markers.gapCount, driveWarning: take.files.driveWarning };
    for (const notice of stopNotices(reason, outcomes, troubles)) this.host.notify(notice);
    const files = outcomes.flatMap(({ path, ...rest }) => (path ? [{ path, ...rest }] : []));
    for (const { path, markers, fd } of files) {
      // If a file was deleted and could not be copied, only a tab can keep its audio, so open one even at shutdown.
      if (fd !== undefined) await openTake(this.host, path, { markers, fd });
      else if (path === files.at(-1)?.path && reason !== 'shutdown') {
        const { punchFrame, sides } = take;
        const punch =
          punchFrame === null ? null : { punchSeconds: punchFrame / sampleRate, leadInSeconds: settings.leadInSeconds };
        await deliverTake(this.host, { path, remains: { markers }, request, punch, onlySide: sides.onlySide });
      }
    }
    this.#active = undefined;
    this.host.emit('take', null);
  }
}
