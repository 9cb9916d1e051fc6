import { basename } from 'node:path';
import type { RecordingEvents, TakeMarker, TakeRequest, TakeView } from '../api/calls/recording-calls';
import { channelSources, type InputFormat } from '../api/recording-port';
import type { RecordingSettings } from '../api/recording-settings';
import { peakOf, pickChannels } from './device-samples';
import { LiveWaveform } from './live-waveform';
import { SoundActivation } from './sound-activation';
import { wavFormatOf, type TakeFormat } from './take-format';
import { takeWarnings } from './take-warnings';
import type { TakeOutcome, TakeWriter } from './take-writer';

export interface TakeContext {
  readonly id: number;
  readonly request: TakeRequest;
  readonly settings: RecordingSettings;
  readonly input: InputFormat;
  /** False if the input has only just been opened, and has delivered nothing yet. */
  readonly isFlowing: boolean;
  /** Whether the input's samples have proved that it delivers only 16 bits. */
  isSixteenBit(): boolean;
  /** Called when the first audio is kept, so a take that keeps none leaves no file. */
  openWriter(format: TakeFormat, startedAt: Date): TakeWriter;
  emit<Name extends keyof RecordingEvents>(name: Name, payload: RecordingEvents[Name]): void;
  /** Called when the take is `request.stopAfterSeconds` long. */
  onLengthReached(): void;
}

/**
 * One recording. It decides which of the input's audio goes to the `TakeWriter`, by applying pause, the timed start and
 * length, and sound activation. It also adds markers, and reports its state to the window.
 */
export class Take {
  readonly #channelSources: number[][];
  readonly #activation: SoundActivation;
  readonly #waveform: LiveWaveform;
  readonly #maxFrames: number;
  readonly #markers: TakeMarker[] = [];
  /** With Automatic depth, it is 24-bit until the first audio is kept, and the depth is chosen. */
  #format: TakeFormat;
  #writer: TakeWriter | undefined;
  #hasStarted: boolean;
  #isStartTimeReached: boolean;
  #paused = false;
  #finishing = false;
  #stalled = false;
  #usableBytes: number | null = null;
  #frameCount = 0;
  /** The take's frame at which the current unbroken run of kept audio began. Null while paused or waiting. */
  #runStartFrame: number | null = null;
  #silentFrames = 0;
  #droppedFrames = 0;
  #gapCount = 0;
  #lastViewJson = '';

  constructor(private readonly context: TakeContext) {
    const { settings, input, request } = context;
    const { sampleRate } = input;
    this.#channelSources = channelSources(settings.inputChannels, input.channelCount);
    const channelCount = this.#channelSources.length;
    const encoding = settings.takeDepth === 'auto' ? 's24' : settings.takeDepth;
    this.#format = { sampleRate, channelCount, encoding };
    this.#activation = new SoundActivation(settings, sampleRate, channelCount);
    this.#waveform = new LiveWaveform(channelCount);
    this.#maxFrames = Math.round((request.stopAfterSeconds ?? Infinity) * sampleRate);
    this.#hasStarted = context.isFlowing;
    this.#isStartTimeReached = request.startAtMs === undefined;
  }

  get path(): string | undefined {
    return this.#writer?.path;
  }

  get gapCount(): number {
    return this.#gapCount;
  }

  get bytesPerSecond(): number {
    return this.#format.sampleRate * wavFormatOf(this.#format).blockBytes;
  }

  /** Adds the audio that was captured before Record was pressed. */
  addPreRecord(blocks: readonly Float32Array[]): void {
    for (const block of blocks) this.#activation.addPreRecord(this.#pickChannels(block));
  }

  receiveAudio(deviceSamples: Float32Array): void {
    const samples = this.#pickChannels(deviceSamples);
    this.#hasStarted = true;
    this.#silentFrames = peakOf(samples) === 0 ? this.#silentFrames + samples.length / this.#format.channelCount : 0;
    this.#isStartTimeReached ||= Date.now() >= (this.context.request.startAtMs ?? 0);
    const kept = this.#isStartTimeReached && !this.#paused ? this.#activation.pass(samples) : [];
    if (kept.length === 0) this.#runStartFrame = null;
    else this.#keep(kept);
    this.publish();
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    if (paused) this.#activation.clearLeadIn();
    this.publish();
  }

  mark(): void {
    const number = this.#markers.length - this.#gapCount + 1;
    this.#addMarker({ frame: this.#frameCount, label: `Marker ${number}`, kind: 'user' });
  }

  /** Adds a gap marker where the input lost audio, unless the take was paused or waiting at that point. */
  noteGap(framesAgo: number, missingFrames: number): void {
    const frame = this.#frameCount - framesAgo;
    if (this.#runStartFrame === null || frame < this.#runStartFrame) return;
    this.#markGap(frame, missingFrames);
  }

  noteStalled(stalled: boolean): void {
    this.#stalled = stalled;
    this.publish();
  }

  noteUsableBytes(byteCount: number | null): void {
    this.#usableBytes = byteCount;
    this.publish();
  }

  /** Shows the take as finishing in the window. Audio that is still on its way from the page is kept. */
  showFinishing(): void {
    this.#finishing = true;
    this.publish();
  }

  /** Finalizes the take's file. Resolves to null if no audio was kept, in which case there is no file. */
  async finish(): Promise<TakeOutcome | null> {
    this.#paused = true;
    this.#markDropped();
    return this.#writer?.finish() ?? null;
  }

  /** Sends the take's state to the window, if it has changed. */
  publish(): void {
    const view = this.#view();
    const text = JSON.stringify(view);
    if (text !== this.#lastViewJson) this.context.emit('take', view);
    this.#lastViewJson = text;
  }

  get #isDepthAutomatic(): boolean {
    return this.context.settings.takeDepth === 'auto';
  }

  #pickChannels(samples: Float32Array): Float32Array {
    return pickChannels(samples, this.context.input.channelCount, this.#channelSources);
  }

  #keep(blocks: readonly Float32Array[]): void {
    const { channelCount } = this.#format;
    const writer = (this.#writer ??= this.#openWriter(blocks));
    this.#runStartFrame ??= this.#frameCount;
    for (const block of blocks) {
      const samples = block.subarray(0, (this.#maxFrames - this.#frameCount) * channelCount);
      if (!writer.append(samples)) {
        this.#droppedFrames += samples.length / channelCount;
        continue;
      }
      this.#markDropped();
      this.#frameCount += samples.length / channelCount;
      this.context.emit('takeProgress', { frameCount: this.#frameCount, columns: this.#waveform.add(samples) });
    }
    if (this.#frameCount === this.#maxFrames) this.context.onLengthReached();
  }

  #openWriter(firstBlocks: readonly Float32Array[]): TakeWriter {
    if (this.#isDepthAutomatic && this.context.isSixteenBit()) this.#format = { ...this.#format, encoding: 's16' };
    const { sampleRate, channelCount } = this.#format;
    const seconds = firstBlocks.reduce((sum, { length }) => sum + length, 0) / channelCount / sampleRate;
    const writer = this.context.openWriter(this.#format, new Date(Date.now() - seconds * 1000));
    for (const marker of this.#markers) writer.mark(marker);
    return writer;
  }

  /** Adds a gap marker for any audio that was dropped because the writer's queue was full. */
  #markDropped(): void {
    if (this.#droppedFrames > 0) this.#markGap(this.#frameCount, this.#droppedFrames);
    this.#droppedFrames = 0;
  }

  #markGap(frame: number, missingFrames: number): void {
    const seconds = missingFrames / this.#format.sampleRate;
    const length = seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
    this.#gapCount++;
    this.#addMarker({ frame, label: `Gap: ${length} lost`, kind: 'gap' });
    this.publish();
  }

  #addMarker(marker: TakeMarker): void {
    this.#markers.push(marker);
    this.#writer?.mark(marker);
    this.context.emit('takeMarker', marker);
  }

  #view(): TakeView {
    const { id, request } = this.context;
    const { sampleRate } = this.#format;
    const diskSecondsLeft =
      this.#usableBytes === null ? null : Math.max(0, Math.floor(this.#usableBytes / this.bytesPerSecond));
    const waitingFor = !this.#isStartTimeReached ? 'time' : this.#activation.open ? null : 'sound';
    const running = !this.#hasStarted ? 'starting' : waitingFor ? 'waiting' : 'recording';
    return {
      id,
      ...this.#format,
      encoding: this.#isDepthAutomatic && !this.#writer ? null : this.#format.encoding,
      phase: this.#finishing ? 'finishing' : this.#paused ? 'paused' : running,
      waitingFor,
      name: basename(this.path ?? ''),
      startAtMs: request.startAtMs ?? null,
      stopAfterSeconds: request.stopAfterSeconds ?? null,
      diskSecondsLeft,
      warnings: takeWarnings({
        stalled: this.#stalled,
        hasStarted: this.#hasStarted,
        silentSeconds: this.#silentFrames / sampleRate,
        diskSecondsLeft,
        unsyncedSeconds: (this.#writer?.unsyncedFrames ?? 0) / sampleRate,
        gapCount: this.#gapCount,
        isTooShallow: this.#isDepthAutomatic && this.#format.encoding === 's16' && !this.context.isSixteenBit(),
        fileWarning: this.#writer?.warning,
      }),
    };
  }
}
