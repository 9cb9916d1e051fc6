import type { ByteOrder } from '../byte-order';
import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { framesInBytes, timeOfBytes, unitBytes } from '../duration';
import { counted, WavError } from '../error';
import { ExtentList } from '../extents';
import { isSameFormat, MAX_FORMAT_BYTES, StoredFormat } from '../fmt-chunk/lazy-format';
import type { ParsedFormat } from '../fmt-chunk/parse-format';
import { encodingLabel, isCompressed, type WavFormat } from '../format';
import { endOf } from './byte-search';
import { LeftOut } from './left-out-bytes';
import { WAVE64_ALIGNMENT } from './wave64';

/** Collects the audio of every `data` chunk of every WAV in a file. The first format is the recording's. */
export class GatheredAudio {
  readonly extents = new ExtentList();
  readonly leftOut: LeftOut;
  /** How much of the audio lay behind sizes that are too small. */
  foundBytes = 0;
  /** How many WAVs gave audio. */
  wavCount = 0;
  private first: StoredFormat | undefined;
  private latest: StoredFormat | undefined;
  /** Whether the WAV that is being read has given its format yet. */
  private hasFormat = false;
  /** Audio that came before its format. */
  private waiting: ByteRange[] = [];
  private format: WavFormat | null = null;
  private wavHasAudio = false;
  private lastPieceEnd = -Infinity;
  private readonly other = { byteCount: 0, label: '' };

  constructor(
    private readonly source: ByteSource,
    private readonly name: string,
  ) {
    this.leftOut = new LeftOut(source);
  }

  /** Gives the format of the audio from here on, and of any that waits for one. */
  useFormat(chunk: ByteRange, order: ByteOrder): void {
    const body = this.formatBody(chunk);
    const isSame = (known?: StoredFormat): boolean => known?.order === order && known.body.equals(body);
    if (!isSame(this.latest)) {
      this.latest = isSame(this.first) ? this.first : new StoredFormat(this.source, body, order, this.name);
    }
    this.first ??= this.latest;
    this.hasFormat = true;
    if (this.waiting.length > 0) for (const piece of this.waiting.splice(0)) this.add(piece);
  }

  /** For when the latest `fmt ` chunk proves shorter than its header said, before any audio has used it. */
  replaceFormat(chunk: ByteRange, order: ByteOrder): void {
    if (!this.format && this.first === this.latest) this.first = this.latest = undefined;
    this.useFormat(chunk, order);
  }

  /** Counts a second `fmt ` chunk as left out, if it differs from the first. */
  addSpareFormat(chunk: ByteRange): void {
    if (!this.first?.body.equals(this.formatBody(chunk))) this.leftOut.addRange(chunk);
  }

  formatOf(audio: ByteRange): WavFormat | null {
    return this.hasFormat && this.latest ? this.latest.guess(audio) : null;
  }

  /** `foundBytes` of the piece lay behind the size in its header. */
  add(piece: ByteRange, foundBytes = 0): void {
    if (piece.byteCount === 0) return;
    if (!this.hasFormat || !this.latest) return void this.waiting.push(piece);
    const format = (this.format ??= this.settledFormat(piece).format);
    const parsed = this.latest.settle(piece);
    if (parsed instanceof WavError || !isSameFormat(format, parsed.format)) {
      return this.addOther(piece, parsed instanceof WavError ? null : parsed.format);
    }
    if (!this.wavHasAudio) {
      this.finishBlock(format);
      this.wavCount++;
      this.wavHasAudio = true;
    }
    this.extents.add(piece);
    this.foundBytes += foundBytes;
    this.lastPieceEnd = endOf(piece);
  }

  addGap(range: ByteRange, isLast: boolean): void {
    const format = this.wavHasAudio ? this.format : null;
    const followsAudio = format && range.offset - this.lastPieceEnd < WAVE64_ALIGNMENT;
    const frameOffset = followsAudio ? this.lastPieceEnd - (this.extents.byteCount % unitBytes(format)) : undefined;
    this.leftOut.addGap({ ...range, isLast, format, frameOffset });
  }

  endWav(): void {
    for (const piece of this.waiting.splice(0)) this.addOther(piece, null);
    this.hasFormat = this.wavHasAudio = false;
  }

  /** The recording's format, judged by `audio` unless that has been done. Throws if Riffle cannot decode it. */
  settledFormat(audio: ByteRange): ParsedFormat {
    const parsed = this.first?.settle(audio) ?? new TypeError('No format has been given');
    if (parsed instanceof Error) throw parsed;
    return parsed;
  }

  repairs(format: WavFormat): string[] {
    const { foundBytes, wavCount, other } = this;
    const found = `${counted(foundBytes, 'more byte')}${timeOfBytes(format, foundBytes)}`;
    return [
      foundBytes > 0 && `The header gives too small a size for the audio. Found ${found} behind it, and read on.`,
      wavCount > 1 &&
        `The file is ${counted(wavCount, 'WAV file')} joined end to end. They were read as one recording.`,
      other.byteCount > 0 &&
        `Skipped ${counted(other.byteCount, 'byte')} of joined audio in another format, ${other.label}. A save leaves it out.`,
      ...this.leftOut.repairs(format),
    ].filter((repair) => repair !== false);
  }

  private formatBody({ offset, byteCount }: ByteRange): Buffer {
    return readRange(this.source, { offset, byteCount: Math.min(byteCount, MAX_FORMAT_BYTES) });
  }

  private addOther(piece: ByteRange, format: WavFormat | null): void {
    this.other.byteCount += piece.byteCount;
    this.leftOut.byteCount += piece.byteCount;
    this.other.label ||= format
      ? `${encodingLabel(format)} at ${format.sampleRate} Hz with ${counted(format.channelCount, 'channel')}`
      : 'which Riffle cannot decode';
  }

  /** The next WAV must start on a frame or a block. A short compressed block is filled up, so that its sound stays. */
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
