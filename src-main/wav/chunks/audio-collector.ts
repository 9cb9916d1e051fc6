import type { ByteOrder } from '../byte-order';
import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { framesInBytes, durationSuffix, unitBytes } from '../duration';
import { counted, WavError } from '../error';
import { ExtentList } from '../extents';
import { isSameFormat, MAX_FORMAT_BYTES, LazyFormat } from '../fmt-chunk/lazy-format';
import type { ParsedFormat } from '../fmt-chunk/parse-format';
import { encodingLabel, isCompressed, type WavFormat } from '../format';
import { endOf } from './byte-search';
import { LeftOutBytes } from './left-out-bytes';
import { WAVE64_ALIGNMENT } from './wave64';

/**
 * Collects the byte ranges of the audio in every `data` chunk of every WAV in a file, as one recording. The first `fmt
 * ` chunk gives the recording's format, and audio in any other format is left out.
 */
export class AudioCollector {
  readonly extents = new ExtentList();
  readonly leftOut: LeftOutBytes;
  /** How many bytes of audio were found past declared sizes that are too small. */
  foundBytes = 0;
  /** How many of the file's WAVs contributed audio. */
  wavCount = 0;
  private first: LazyFormat | undefined;
  private latest: LazyFormat | undefined;
  /** Whether the current WAV's `fmt ` chunk has been seen yet. */
  private hasFormat = false;
  /** Audio that came before its `fmt ` chunk, and is added once that is seen. */
  private waiting: ByteRange[] = [];
  private format: WavFormat | null = null;
  private wavHasAudio = false;
  private lastPartEnd = -Infinity;
  private readonly otherFormat = { byteCount: 0, label: '' };

  constructor(
    private readonly source: ByteSource,
    private readonly name: string,
  ) {
    this.leftOut = new LeftOutBytes(source);
  }

  /** Sets the format of the audio that follows, and of any audio that is waiting for its format. */
  useFormat(chunk: ByteRange, order: ByteOrder): void {
    const body = this.formatBody(chunk);
    const isSame = (known?: LazyFormat): boolean => known?.order === order && known.body.equals(body);
    if (!isSame(this.latest)) {
      this.latest = isSame(this.first) ? this.first : new LazyFormat(this.source, body, order, this.name);
    }
    this.first ??= this.latest;
    this.hasFormat = true;
    if (this.waiting.length > 0) for (const part of this.waiting.splice(0)) this.add(part);
  }

  /** Reads the latest `fmt ` chunk again after it proved shorter than declared, before any audio has used it. */
  replaceFormat(chunk: ByteRange, order: ByteOrder): void {
    if (!this.format && this.first === this.latest) this.first = this.latest = undefined;
    this.useFormat(chunk, order);
  }

  /** Counts a second `fmt ` chunk as left out, if it differs from the first. */
  addDuplicateFormat(chunk: ByteRange): void {
    if (!this.first?.body.equals(this.formatBody(chunk))) this.leftOut.addRange(chunk);
  }

  formatOf(audio: ByteRange): WavFormat | null {
    return this.hasFormat && this.latest ? this.latest.guess(audio) : null;
  }

  /** Adds a range of audio, of which `foundBytes` were found past the size in its header. */
  add(part: ByteRange, foundBytes = 0): void {
    if (part.byteCount === 0) return;
    if (!this.hasFormat || !this.latest) return void this.waiting.push(part);
    const format = (this.format ??= this.resolvedFormat(part).format);
    const parsed = this.latest.resolve(part);
    if (parsed instanceof WavError || !isSameFormat(format, parsed.format)) {
      return this.addInOtherFormat(part, parsed instanceof WavError ? null : parsed.format);
    }
    if (!this.wavHasAudio) {
      this.finishBlock(format);
      this.wavCount++;
      this.wavHasAudio = true;
    }
    this.extents.add(part);
    this.foundBytes += foundBytes;
    this.lastPartEnd = endOf(part);
  }

  addGap(range: ByteRange, isLast: boolean): void {
    const format = this.wavHasAudio ? this.format : null;
    const followsAudio = format && range.offset - this.lastPartEnd < WAVE64_ALIGNMENT;
    const frameOffset = followsAudio ? this.lastPartEnd - (this.extents.byteCount % unitBytes(format)) : undefined;
    this.leftOut.addGap({ ...range, isLast, format, frameOffset });
  }

  endWav(): void {
    for (const part of this.waiting.splice(0)) this.addInOtherFormat(part, null);
    this.hasFormat = this.wavHasAudio = false;
  }

  /**
   * The recording's format. If it is not resolved yet, `audio` is used to resolve it. Throws if it cannot be decoded.
   */
  resolvedFormat(audio: ByteRange): ParsedFormat {
    const parsed = this.first?.resolve(audio) ?? new TypeError('No format has been given');
    if (parsed instanceof Error) throw parsed;
    return parsed;
  }

  repairs(format: WavFormat): string[] {
    const { foundBytes, wavCount, otherFormat } = this;
    const found = `${counted(foundBytes, 'more byte')}${durationSuffix(format, foundBytes)}`;
    return [
      foundBytes > 0 && `The header gives too small a size for the audio. Found ${found} behind it, and read on.`,
      wavCount > 1 &&
        `The file is ${counted(wavCount, 'WAV file')} joined end to end. They were read as one recording.`,
      otherFormat.byteCount > 0 &&
        `Skipped ${counted(otherFormat.byteCount, 'byte')} of joined audio in another format, ${otherFormat.label}. A save leaves it out.`,
      ...this.leftOut.repairs(format),
    ].filter((repair) => repair !== false);
  }

  private formatBody({ offset, byteCount }: ByteRange): Buffer {
    return readRange(this.source, { offset, byteCount: Math.min(byteCount, MAX_FORMAT_BYTES) });
  }

  private addInOtherFormat(part: ByteRange, format: WavFormat | null): void {
    this.otherFormat.byteCount += part.byteCount;
    this.leftOut.byteCount += part.byteCount;
    this.otherFormat.label ||= format
      ? `${encodingLabel(format)} at ${format.sampleRate} Hz with ${counted(format.channelCount, 'channel')}`
      : 'which Riffle cannot decode';
  }

  /**
   * Ends the audio so far on a frame or block boundary, where the next WAV's audio must start. A partial frame is
   * dropped. A partial compressed block is padded with zeros, so that its sound is kept.
   */
  private finishBlock(format: WavFormat): void {
    const strayBytes = this.extents.byteCount % unitBytes(format);
    if (strayBytes === 0) return;
    if (isCompressed(format) && framesInBytes(format, strayBytes) > 0) {
      this.extents.addZeros(format.blockBytes - strayBytes);
    } else {
      this.extents.dropLast(strayBytes);
    }
  }
}
