import { basename } from 'node:path';
import type { RecordingEvents, TakeMarker, TakeRequest, TakeView } from '../api/recording-calls';
import { channelSources, type InputFormat } from '../api/recording-port';
import type { RecordingSettings } from '../api/recording-settings';
import { peakOf, pickChannels } from './device-samples';
import { LiveColumns } from './live-columns';
import { SoundGate } from './sound-gate';
import { wavFormatOf, type TakeFormat } from './take-file';
import { takeWarnings } from './take-warnings';
import type { TakeOutcome, TakeWriter } from './take-writer';

export interface TakeContext {
  readonly id: number;
  readonly request: TakeRequest;
  readonly settings: RecordingSettings;
  readonly input: InputFormat;
  /** Called with the first audio that is kept, so a take that hears nothing leaves no file. */
  openWriter(format: TakeFormat, startedAt: Date): TakeWriter;
  emit<Name extends keyof RecordingEvents>(name: Name, payload: RecordingEvents[Name]): void;
  /** The take has reached the length that was asked for. */
  onFull(): void;
}

/** One recording: decides which of the input's audio is kept, and tells the window how it is going. */
export class Take {
  readonly #format: TakeFormat;
  readonly #sources: number[][];
  readonly #gate: SoundGate;
  readonly #columns: LiveColumns;
  readonly #maxFrames: number;
  readonly #markers: TakeMarker[] = [];
  #writer: TakeWriter | undefined;
  #due: boolean;
  #paused = false;
  #finishing = false;
  #stalled = false;
  #usableBytes: number | null = null;
  #frameCount = 0;
  /** Where the present unbroken stretch of input began, or null between stretches. */
  #stretchStart: number | null = null;
  #silentFrames = 0;
  #droppedFrames = 0;
  #gapCount = 0;
  #published = '';

  constructor(private readonly context: TakeContext) {
    const { settings, input, request } = context;
    const { sampleRate } = input;
    this.#sources = channelSources(settings.inputChannels, input.channelCount);
    const channelCount = this.#sources.length;
    const automatic = input.sixteenBit ? 's16' : 's24';
    const encoding = settings.takeDepth === 'auto' ? automatic : settings.takeDepth;
    this.#format = { sampleRate, channelCount, encoding };
    this.#gate = new SoundGate(settings, sampleRate, channelCount);
    this.#columns = new LiveColumns(channelCount);
    this.#maxFrames = Math.round((request.stopAfterSeconds ?? Infinity) * sampleRate);
    this.#due = request.startAtMs === undefined;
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

  /** Takes the audio from before Record was pressed. */
  precede(blocks: readonly Float32Array[]): void {
    for (const block of blocks) this.#gate.precede(this.#pick(block));
  }

  hear(deviceSamples: Float32Array): void {
    const samples = this.#pick(deviceSamples);
    this.#silentFrames = peakOf(samples) === 0 ? this.#silentFrames + samples.length / this.#format.channelCount : 0;
    this.#due ||= Date.now() >= (this.context.request.startAtMs ?? 0);
    const kept = this.#due && !this.#paused ? this.#gate.pass(samples) : [];
    if (kept.length === 0) this.#stretchStart = null;
    else this.#keep(kept);
    this.publish();
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    if (paused) this.#gate.forgetLead();
    this.publish();
  }

  mark(): void {
    const number = this.#markers.length - this.#gapCount + 1;
    this.#addMarker({ frame: this.#frameCount, label: `Marker ${number}`, kind: 'user' });
  }

  /** Audio that went missing while none was being kept is no loss. */
  noteGap(framesAgo: number, missingFrames: number): void {
    const frame = this.#frameCount - framesAgo;
    if (this.#stretchStart === null || frame < this.#stretchStart) return;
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

  /** Shows that the take is ending. It still keeps the audio that is on its way. */
  announceEnd(): void {
    this.#finishing = true;
    this.publish();
  }

  /** Null when nothing was kept. */
  async finish(): Promise<TakeOutcome | null> {
    this.#paused = true;
    this.#markDropped();
    return this.#writer?.finish() ?? null;
  }

  /** Sends the view, if it has changed. */
  publish(): void {
    const view = this.#view();
    const text = JSON.stringify(view);
    if (text !== this.#published) this.context.emit('take', view);
    this.#published = text;
  }

  #pick(samples: Float32Array): Float32Array {
    return pickChannels(samples, this.context.input.channelCount, this.#sources);
  }

  #keep(blocks: readonly Float32Array[]): void {
    const { channelCount } = this.#format;
    const writer = (this.#writer ??= this.#openWriter(blocks));
    this.#stretchStart ??= this.#frameCount;
    for (const block of blocks) {
      const samples = block.subarray(0, (this.#maxFrames - this.#frameCount) * channelCount);
      if (!writer.append(samples)) {
        this.#droppedFrames += samples.length / channelCount;
        continue;
      }
      this.#markDropped();
      this.#frameCount += samples.length / channelCount;
      this.context.emit('takeProgress', { frameCount: this.#frameCount, columns: this.#columns.add(samples) });
    }
    if (this.#frameCount === this.#maxFrames) this.context.onFull();
  }

  #openWriter(firstBlocks: readonly Float32Array[]): TakeWriter {
    const { sampleRate, channelCount } = this.#format;
    const seconds = firstBlocks.reduce((sum, { length }) => sum + length, 0) / channelCount / sampleRate;
    const writer = this.context.openWriter(this.#format, new Date(Date.now() - seconds * 1000));
    for (const marker of this.#markers) writer.mark(marker);
    return writer;
  }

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
    const waitingFor = !this.#due ? 'time' : this.#gate.open ? null : 'sound';
    return {
      id,
      ...this.#format,
      phase: this.#finishing ? 'finishing' : this.#paused ? 'paused' : waitingFor ? 'waiting' : 'recording',
      waitingFor,
      name: basename(this.path ?? ''),
      startAtMs: request.startAtMs ?? null,
      stopAfterSeconds: request.stopAfterSeconds ?? null,
      diskSecondsLeft,
      warnings: takeWarnings({
        stalled: this.#stalled,
        silentSeconds: this.#silentFrames / sampleRate,
        diskSecondsLeft,
        unsyncedSeconds: (this.#writer?.unsyncedFrames ?? 0) / sampleRate,
        gapCount: this.#gapCount,
        fileWarning: this.#writer?.warning,
      }),
    };
  }
}
