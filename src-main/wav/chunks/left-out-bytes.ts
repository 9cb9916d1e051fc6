import { classifyRange } from '../audio-end/is-tail-audio';
import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { durationSuffix } from '../duration';
import { counted } from '../error';
import { ExtentList } from '../extents';
import { isCompressed, type WavFormat } from '../format';
import type { Chunk } from '../layout';
import { startsWithTag, tagsOffset } from './appended-tags';
import { between, endOf, isBlank, isBlankByte, runAt } from './byte-search';

/** Bytes that belong to no chunk. */
export interface Gap extends ByteRange {
  /** No chunk of the same WAV comes after it. */
  readonly isLast: boolean;
  /** The format of the audio before the gap. Null unless that audio is part of the recording. */
  readonly format: WavFormat | null;
  /** Where the last whole frame ends, if the gap comes straight after the audio. */
  readonly frameOffset?: number;
}

/** Dropping these chunks loses nothing: they only describe the audio, and a save writes its own. */
const HEADER_IDS = ['fmt ', 'data', 'fact', 'ds64'];
const MAX_COMPARED_BYTES = 2 ** 16;
const MAX_REMEMBERED_BODIES = 100;
const MAX_NAMED_IDS = 5;
const MIN_UNCERTAIN_BYTES = 32;
const MIN_UNUSED_BYTES = 1024;

/** Counts the bytes that a save would not copy, and sorts them into empty space, junk and possible audio. */
export class LeftOutBytes {
  /** The left-out bytes that could have content. Blank space and a partial frame do not count. */
  byteCount = 0;
  readonly uncertain = new ExtentList();
  private readonly skipped = { between: 0, after: 0, unused: 0 };
  private readonly droppedIds = new Set<string>();
  private readonly keptBodies = new Map<Chunk, Buffer>();
  private droppedCount = 0;
  /** A buffer that is reused while chunks have the same size, since a file can have millions of them. */
  private body = Buffer.alloc(0);

  constructor(private readonly source: ByteSource) {}

  addGap(gap: Gap): void {
    const { format, frameOffset } = gap;
    const blank = isBlank(this.source, gap);
    if (blank && frameOffset !== undefined && gap.byteCount >= MIN_UNUSED_BYTES) {
      this.skipped.unused += gap.byteCount;
      return;
    }
    const isPartOfFrame =
      format && !isCompressed(format) && endOf(gap) - (frameOffset ?? -Infinity) < format.blockBytes;
    if (!blank && !isPartOfFrame) this.byteCount += gap.byteCount;
    const audio = !blank && format ? this.possibleAudio(gap, format) : null;
    if (audio) this.uncertain.add(audio);
    const junkBytes = audio ? tagBytesIn(this.source, gap) : gap.byteCount;
    this.skipped[gap.isLast ? 'after' : 'between'] += junkBytes;
  }

  /** Counts a dropped chunk, unless it is blank or equal to `kept`, the chunk of its kind that a save does copy. */
  addChunk(chunk: Chunk, kept: Chunk | undefined): void {
    if (HEADER_IDS.includes(chunk.id) || this.isBlankOrDuplicate(chunk, kept)) return;
    this.byteCount += chunk.byteCount;
    this.droppedCount++;
    if (this.droppedIds.size < MAX_NAMED_IDS) this.droppedIds.add(chunk.id);
  }

  /** Counts a range without adding a repair message, for a loss that is reported elsewhere. */
  addRange(range: ByteRange): void {
    if (!isBlank(this.source, range)) this.byteCount += range.byteCount;
  }

  repairs(format: WavFormat): string[] {
    const { between, after, unused } = this.skipped;
    const { byteCount: uncertain } = this.uncertain;
    return [
      between > 0 && `Skipped ${counted(between, 'byte')} of junk between chunks.`,
      after > 0 && `Skipped ${counted(after, 'byte')} of junk after the last chunk. A save leaves it out.`,
      unused > 0 &&
        `Skipped ${counted(unused, 'byte')} of empty space after the audio${durationSuffix(format, unused)}.`,
      uncertain > 0 &&
        `Skipped ${counted(uncertain, 'byte')}${durationSuffix(format, uncertain)} that might be audio, or might be junk.`,
      this.droppedCount > 0 &&
        `A save leaves out ${counted(this.droppedCount, 'chunk')} of later blocks or files: "${[...this.droppedIds].join('", "')}".`,
    ].filter((repair) => repair !== false);
  }

  private isBlankOrDuplicate(chunk: Chunk, kept: Chunk | undefined): boolean {
    if (chunk.byteCount > MAX_COMPARED_BYTES) return isBlank(this.source, chunk);
    if (this.body.length !== chunk.byteCount) this.body = Buffer.alloc(chunk.byteCount);
    const { body } = this;
    this.source.read(chunk.offset, body);
    if (body.every((byte) => byte === 0)) return true;
    if (kept?.byteCount !== chunk.byteCount) return false;
    const keptBody = this.keptBodies.get(kept) ?? readRange(this.source, kept);
    if (this.keptBodies.size < MAX_REMEMBERED_BODIES) this.keptBodies.set(kept, keptBody);
    return body.equals(keptBody);
  }

  /** The whole frames of a gap, excluding its tags and unused space. Null if they are clearly text or fill. */
  private possibleAudio(gap: Gap, format: WavFormat): ByteRange | null {
    if (format.codec === 'mp3' || gap.byteCount < MIN_UNCERTAIN_BYTES) return null;
    const { source } = this;
    const start = gap.frameOffset ?? gap.offset;
    const untagged = between(gap.offset, tagsOffset(source, gap));
    if (untagged.byteCount < MIN_UNUSED_BYTES && startsWithTag(source, gap)) return null;
    const last = runAt('end', source, untagged);
    const hasUnused = isBlankByte(last.byte) && last.byteCount >= MIN_UNUSED_BYTES;
    const blockCount = Math.min(
      Math.floor((endOf(untagged) - start) / format.blockBytes),
      hasUnused ? Math.ceil((endOf(untagged) - last.byteCount - start) / format.blockBytes) : Infinity,
    );
    const audio = { offset: start, byteCount: blockCount * format.blockBytes };
    if (audio.byteCount < MIN_UNCERTAIN_BYTES) return null;
    const isJunk = classifyRange(source, untagged, format).every(
      (byteClass) => byteClass === 'text' || byteClass === 'fill',
    );
    return isJunk ? null : audio;
  }
}

/** The size of the tags that end a gap. */
function tagBytesIn(source: ByteSource, gap: Gap): number {
  return endOf(gap) - tagsOffset(source, gap);
}
