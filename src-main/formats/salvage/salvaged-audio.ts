import { type Samples, scaleFrame } from '../../core/audio';
import { counted } from '../../wav/error';
import type { CompressedInput } from '../compressed-input';
import { clockTime, type DecodedFormat, type DecodedSink } from '../decoded-audio';
import { channelFitter, type Layout } from './layout';
import { StreamResampler } from './stream-resampler';

/** Remarks past this many are only counted. */
const MAX_WARNINGS = 10;
const MAX_MARKERS = 10_000;
/** The silence for all gaps together, so that a wrong position in a small file cannot fill the disk. */
const SILENCE_SAMPLES = { base: 2 ** 26, perFileByte: 100 };
const SILENCE_BLOCK_SAMPLES = 1 << 16;
/** A part whose rate is further than this from the rest is left out. */
const MAX_RATE_RATIO = 64;

/**
 * Joins what a decoder finds into one run of audio in one format, and reports each fault with a marker and a warning.
 * Lengths that it is given are in frames of the current part.
 */
export class SalvagedAudio {
  faultCount = 0;
  private remarkCount = 0;
  private silenceLeft: number;
  private hasAudio = false;
  private part: Layout;
  /** Where the current part starts in the output, and how long it is so far at its own rate. */
  private partStart = 0;
  private partFrames = 0;
  private isFirstPart = true;
  private fit: ((samples: Samples) => Samples) | null = (samples) => samples;
  private resampler: StreamResampler | null = null;

  constructor(
    private readonly input: CompressedInput,
    private readonly sink: DecodedSink,
    private readonly format: DecodedFormat,
  ) {
    this.part = format;
    this.silenceLeft = SILENCE_SAMPLES.base + SILENCE_SAMPLES.perFileByte * input.size;
    sink.start(format);
  }

  /** The time at the end of the audio so far, or some frames after it. */
  time(laterFrames = 0): string {
    return clockTime(this.position(laterFrames), this.format.sampleRate);
  }

  /** Says what layout the audio that follows has. */
  setLayout(part: Layout): void {
    const { format } = this;
    const isLike = (other: Layout): boolean =>
      part.sampleRate === other.sampleRate && part.channelCount === other.channelCount;
    const isChange = !isLike(this.part);
    const where = this.isFirstPart ? 'At its start' : `From ${this.time()}`;
    this.isFirstPart = false;
    if (!isChange) return;
    this.resampler?.flush();
    [this.partStart, this.partFrames, this.part] = [this.position(0), 0, part];

    const ratio = Math.max(part.sampleRate / format.sampleRate, format.sampleRate / part.sampleRate);
    this.fit = ratio <= MAX_RATE_RATIO ? channelFitter(part, format) : null;
    const emit = (samples: Samples): void => this.sink.write(samples);
    this.resampler =
      this.fit && ratio > 1 ? new StreamResampler(part.sampleRate, format.sampleRate, format.channelCount, emit) : null;
    const describe = (layout: Layout): string =>
      `${counted(layout.channelCount, 'channel')} at ${layout.sampleRate} Hz`;
    const change = `${where} the audio has ${describe(part)}.`;
    if (!this.fit) this.fault('Audio left out', `${change} That part was left out.`);
    else if (!isLike(format)) this.remark(`${change} That part was converted to ${describe(format)}.`);
  }

  write(samples: Samples): void {
    this.hasAudio ||= samples.length > 0 && this.fit !== null;
    this.append(samples);
  }

  /** Whether packed integers of this depth are what the output holds, so that `writePcm` can take them as they are. */
  takesPcm(bits: number): boolean {
    return this.part === this.format && bits === this.format.integerBits && (bits === 16 || bits === 24);
  }

  writePcm(packed: Uint8Array): void {
    this.hasAudio = true;
    this.partFrames += this.sink.writePcm(packed);
  }

  /** Audio of a known length is lost here. Silence takes its place, so that what follows keeps its time. */
  gap(frameCount: number): void {
    const { channelCount, sampleRate } = this.part;
    const sampleCount = (this.position(frameCount) - this.position(0)) * this.format.channelCount;
    if (sampleCount > this.silenceLeft) {
      const length = clockTime(frameCount, sampleRate);
      return this.fault('Audio missing', `The audio jumps by ${length} at ${this.time()}. The gap was closed up.`);
    }
    this.silenceLeft -= sampleCount;
    const span = `from ${this.time()} to ${this.time(frameCount)}`;
    this.fault('Audio missing', `The audio ${span} is damaged or missing. Silence takes its place.`);
    const blockFrames = Math.ceil(SILENCE_BLOCK_SAMPLES / channelCount);
    const silence = new Float32Array(Math.min(blockFrames, frameCount) * channelCount);
    for (let left = frameCount; left > 0 && this.fit; left -= blockFrames) {
      this.append(silence.subarray(0, left * channelCount));
    }
  }

  /** Bytes that are not audio were passed over here, and no audio is lost. */
  strayBytes(byteCount: number): void {
    this.fault('Stray bytes', `Skipped ${counted(byteCount, 'stray byte')} at ${this.time()}. No audio is missing.`);
  }

  /** Bytes that cannot be decoded were passed over here, and nothing tells how much audio is lost. */
  unreadableBytes(byteCount: number): void {
    const bytes = counted(byteCount, 'unreadable byte');
    this.fault('Damaged audio', `Skipped ${bytes} at ${this.time()}. Some audio may be missing there.`);
  }

  outOfOrder(): void {
    this.fault('Audio out of order', `The audio at ${this.time()} repeats or is out of order. All of it was kept.`);
  }

  /** The audio breaks off here. `missingFrames` is how much more the file says it has, or 0. */
  cutShort(missingFrames: number): void {
    const rest =
      missingFrames > 0 ? ` of ${this.time(missingFrames)}. The rest is missing.` : ', so it may be incomplete.';
    this.fault('Cut short', `The audio is cut short at ${this.time()}${rest}`);
  }

  /** The audio ends cleanly, but before its stated length. Programs that cut a file often leave the old length. */
  endsEarly(missingFrames: number): void {
    this.remark(
      `The audio ends at ${this.time()}, but the file says ${this.time(missingFrames)}. It may be incomplete.`,
    );
  }

  fault(label: string, warning: string): void {
    if (++this.faultCount <= MAX_MARKERS) this.sink.markFault(label);
    this.remark(warning);
  }

  /** Warns of something that could happen any number of times in one file. */
  remark(warning: string): void {
    if (++this.remarkCount <= MAX_WARNINGS) this.sink.warn(warning);
  }

  /** Refuses a damaged file of which nothing could be decoded. */
  finish(): void {
    this.resampler?.flush();
    if (!this.hasAudio && this.faultCount > 0) throw noAudio(this.input);
    if (this.remarkCount <= MAX_WARNINGS) return;
    const marked = this.faultCount > MAX_MARKERS ? `The first ${counted(MAX_MARKERS, 'fault')} have` : 'Each fault has';
    const markers = this.faultCount > 0 ? ` ${marked} a marker.` : '';
    this.sink.warn(`The file has ${counted(this.remarkCount - MAX_WARNINGS, 'more problem')} like these.${markers}`);
  }

  private position(laterFrames: number): number {
    return this.partStart + scaleFrame(this.partFrames + laterFrames, this.part.sampleRate, this.format.sampleRate);
  }

  private append(samples: Samples): void {
    if (!this.fit || samples.length === 0) return;
    this.partFrames += samples.length / this.part.channelCount;
    (this.resampler ?? this.sink).write(this.fit(samples));
  }
}

export function noAudio(input: CompressedInput): Error {
  return input.damaged('it holds no audio that can be decoded');
}
