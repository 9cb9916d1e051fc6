import { basename } from 'node:path';
import type { RecordingEvents, TakeRequest, TakeView } from '../api/calls/recording-calls';
import { channelSources, keptInputs } from '../api/capture/input-channels';
import { sentChannelCount, type InputFormat, type TakeEncoding } from '../api/capture/port';
import type { RecordingSettings } from '../api/recording-settings';
import type { Samples } from '../core/audio';
import { FileSplitter } from './file-splitter';
import { peakOf, pickChannels } from './input/device-samples';
import { LiveWaveform } from './live-waveform';
import { SidePeaks } from './one-sided';
import { SoundActivation } from './sound-activation';
import type { TakeFiles } from './disk/take-files';
import { bytesPerSecondOf, wavFormatOf, type TakeFormat } from './disk/take-format';
import { TakeMarkers } from './take-markers';
import { takeWarnings } from './take-warnings';
import type { TakeOutcome } from './disk/take-writer';

export interface TakeContext {
  readonly id: number;
  readonly request: TakeRequest;
  readonly settings: RecordingSettings;
  readonly input: InputFormat;
  /** False if the input has only just been opened, and has delivered nothing yet. */
  readonly isFlowing: boolean;
  /** The depth that the input's samples have proved so far. */
  automaticEncoding(): TakeEncoding;
  /** No file is made until the first audio is kept, so a take that keeps none leaves none. */
  openFiles(bytesPerSecond: number): TakeFiles;
  emit<Name extends keyof RecordingEvents>(name: Name, payload: RecordingEvents[Name]): void;
  /** Called when the take is `request.stopAfterSeconds` long. */
  onLengthReached(): void;
}

/** The format of a take, before Automatic has chosen its depth. */
function formatOf({ settings, input, automaticEncoding }: TakeContext): TakeFormat {
  const inputs = keptInputs(settings, input);
  const isPlain = input.channelCount <= 2 && inputs.every(({ name }) => name === '');
  const encoding = settings.takeDepth === 'auto' ? automaticEncoding() : settings.takeDepth;
  return { sampleRate: input.sampleRate, channelCount: inputs.length, encoding, tracks: isPlain ? [] : inputs };
}

/**
 * One recording. It decides which of the input's audio goes to its files, by applying pause, the timed start and
 * length, and sound activation. It also reports its state to the window.
 */
export class Take {
  readonly files: TakeFiles;
  readonly markers: TakeMarkers;
  readonly sides = new SidePeaks();
  /** Where the lead-in of a punch ended. Null until it has. */
  punchFrame: number | null = null;

  readonly #channelSources: number[][];
  readonly #activation: SoundActivation;
  readonly #splitter: FileSplitter;
  readonly #waveform: LiveWaveform;
  readonly #maxFrames: number;
  #format: TakeFormat;
  #hasStarted: boolean;
  #isStartTimeReached: boolean;
  #paused = false;
  #finishing = false;
  #stalled = false;
  #frameCount = 0;
  /** When the last frame that was kept was captured. */
  #endMs = 0;
  /** The take's frame at which the current unbroken run of kept audio began. Null while paused or waiting. */
  #runStartFrame: number | null = null;
  #silentFrames = 0;
  #droppedFrames = 0;
  /** The name of the last file that was made. A new one has none for a moment. */
  #name = '';
  #lastViewJson = '';

  constructor(private readonly context: TakeContext) {
    const { settings, input, request } = context;
    this.#format = formatOf(context);
    const { sampleRate, channelCount } = this.#format;
    this.#channelSources = channelSources(settings.inputChannels, input);
    this.#activation = new SoundActivation(settings, sampleRate, channelCount);
    this.#splitter = new FileSplitter(settings, sampleRate);
    this.#waveform = new LiveWaveform(channelCount);
    this.#maxFrames = Math.round((request.stopAfterSeconds ?? Infinity) * sampleRate);
    this.#hasStarted = context.isFlowing;
    this.#isStartTimeReached = request.startAtMs === undefined;
    this.files = context.openFiles(bytesPerSecondOf(this.#format));
    this.markers = new TakeMarkers(this.files, sampleRate, (index, marker) =>
      context.emit('takeMarker', { index, marker }),
    );
  }

  get frameCount(): number {
    return this.#frameCount;
  }

  /** Adds the audio that was captured before Record was pressed. */
  addPreRecord(blocks: readonly Samples[]): void {
    for (const block of blocks) this.#activation.addPreRecord(this.#pickChannels(block));
  }

  /** The last frame of `inputSamples` was captured at `endMs`. */
  receiveAudio(inputSamples: Samples, endMs: number): void {
    const samples = this.#pickChannels(inputSamples);
    this.#hasStarted = true;
    this.#silentFrames = peakOf(samples) === 0 ? this.#silentFrames + samples.length / this.#format.channelCount : 0;
    this.#isStartTimeReached ||= Date.now() >= (this.context.request.startAtMs ?? 0);
    const kept = this.#isStartTimeReached && !this.#paused ? this.#activation.pass(samples) : [];
    if (kept.length === 0) this.#runStartFrame = null;
    else this.#keep(kept, endMs);
    if (this.context.settings.newFile === 'sound' && !this.#activation.open) this.split();
    this.publish();
  }

  setPaused(paused: boolean): void {
    if (this.#isInLeadIn) return;
    this.#paused = paused;
    if (paused) this.#activation.clearLeadIn();
    this.publish();
  }

  /** The next audio that is kept begins a new file. */
  split(): void {
    this.#splitter.endFile();
  }

  /** Ends the lead-in, at the frame that was captured at `atMs`. */
  punch(atMs: number): void {
    const framesAhead = Math.round(((atMs - this.#endMs) * this.#format.sampleRate) / 1000);
    if (this.#isInLeadIn && this.#frameCount > 0) this.punchFrame = Math.max(0, this.#frameCount + framesAhead);
    this.publish();
  }

  /** Adds a gap marker where the input lost audio, unless the take was paused or waiting at that point. */
  noteGap(framesAgo: number, missingFrames: number): void {
    const frame = this.#frameCount - framesAgo;
    if (this.#runStartFrame === null || frame < this.#runStartFrame) return;
    this.markers.markGap(frame, missingFrames);
    this.publish();
  }

  noteStalled(stalled: boolean): void {
    this.#stalled = stalled;
    this.publish();
  }

  /** Shows the take as finishing in the window. Audio that is still on its way from the input is kept. */
  showFinishing(): void {
    this.#finishing = true;
    this.publish();
  }

  /** Finalizes the take's files. There are none if no audio was kept. */
  finish(): Promise<TakeOutcome[]> {
    this.#paused = true;
    this.#markDropped();
    return this.files.finish();
  }

  /** Sends the take's state to the window, if it has changed. */
  publish(): void {
    const view = this.view();
    const text = JSON.stringify(view);
    if (text !== this.#lastViewJson) this.context.emit('take', view);
    this.#lastViewJson = text;
  }

  view(): TakeView {
    const { files } = this;
    const { id, request } = this.context;
    const { sampleRate, channelCount, encoding, tracks = [] } = this.#format;
    const diskSecondsLeft =
      files.usableBytes === null ? null : Math.max(0, Math.floor(files.usableBytes / bytesPerSecondOf(this.#format)));
    const waitingFor = !this.#isStartTimeReached ? 'time' : this.#activation.open ? null : 'sound';
    const running = this.#isInLeadIn ? 'leadIn' : waitingFor ? 'waiting' : 'recording';
    return {
      id,
      sampleRate,
      channelCount,
      tracks,
      encoding: this.#isDepthAutomatic && files.count === 0 ? null : encoding,
      phase: this.#finishing ? 'finishing' : this.#paused ? 'paused' : this.#hasStarted ? running : 'starting',
      waitingFor,
      name: (this.#name = basename(files.path ?? this.#name)),
      fileCount: files.count,
      hasSecondCopy: files.hasSecondCopy,
      intoDocumentId: request.into?.documentId ?? null,
      startAtMs: request.startAtMs ?? null,
      stopAfterSeconds: request.stopAfterSeconds ?? null,
      diskSecondsLeft,
      warnings: takeWarnings({
        stalled: this.#stalled,
        hasStarted: this.#hasStarted,
        silentSeconds: this.#silentFrames / sampleRate,
        diskSecondsLeft,
        unsyncedSeconds: files.unsyncedFrames / sampleRate,
        gapCount: this.markers.gapCount,
        outgrownBits: this.#outgrownBits(),
        fileWarning: files.fileWarning,
        driveWarning: files.driveWarning,
      }),
    };
  }

  get #isDepthAutomatic(): boolean {
    return this.context.settings.takeDepth === 'auto';
  }

  get #isInLeadIn(): boolean {
    return this.context.request.isPunch === true && this.punchFrame === null;
  }

  #outgrownBits(): number | null {
    if (!this.#isDepthAutomatic || this.files.count === 0) return null;
    const bitsOf = (encoding: TakeEncoding): number => wavFormatOf({ ...this.#format, encoding }).validBits;
    const bits = bitsOf(this.#format.encoding);
    return bitsOf(this.context.automaticEncoding()) > bits ? bits : null;
  }

  #pickChannels(samples: Samples): Samples {
    return pickChannels(samples, sentChannelCount(this.context.input), this.#channelSources);
  }

  #keep(blocks: readonly Samples[], endMs: number): void {
    const { sampleRate, channelCount } = this.#format;
    const seconds = blocks.reduce((sum, { length }) => sum + length, 0) / channelCount / sampleRate;
    this.#splitter.noteTime(this.#frameCount, endMs - seconds * 1000, this.#runStartFrame !== null);
    this.#runStartFrame ??= this.#frameCount;
    this.#endMs = endMs;
    for (let rest of blocks) {
      while (rest.length > 0 && this.#frameCount < this.#maxFrames) {
        if (this.#splitter.framesLeft(this.#frameCount) === 0) this.#beginFile();
        const room = Math.min(this.#splitter.framesLeft(this.#frameCount), this.#maxFrames - this.#frameCount);
        const samples = rest.subarray(0, room * channelCount);
        rest = rest.subarray(samples.length);
        this.#append(samples);
      }
    }
    if (this.#frameCount === this.#maxFrames) this.context.onLengthReached();
  }

  #append(samples: Samples): void {
    const { channelCount } = this.#format;
    if (!this.files.append(samples)) return void (this.#droppedFrames += samples.length / channelCount);
    this.#markDropped();
    this.#frameCount += samples.length / channelCount;
    if (channelCount === 2) this.sides.add(samples);
    this.context.emit('takeProgress', { frameCount: this.#frameCount, columns: this.#waveform.add(samples) });
  }

  #beginFile(): void {
    // Every file of a take has the depth of the first, so that they can be joined.
    if (this.files.count === 0) this.#format = formatOf(this.context);
    this.files.begin({ format: this.#format, startedAtMs: this.#splitter.beginFile(this.#frameCount) });
    this.markers.beginFile(this.#frameCount);
  }

  /** Adds a gap marker for any audio that was dropped because the writer's queue was full. */
  #markDropped(): void {
    if (this.#droppedFrames > 0) this.markers.markGap(this.#frameCount, this.#droppedFrames);
    this.#droppedFrames = 0;
  }
}
