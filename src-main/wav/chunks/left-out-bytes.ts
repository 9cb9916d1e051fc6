import { texturesIn } from '../audio-end/is-tail-audio';
import { type ByteRange, type ByteSource, readRange } from '../bytes';
import { timeOfBytes } from '../duration';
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
  /** The format of the audio before it, where that is the recording's own. */
  readonly format: WavFormat | null;
  /** Where the last whole frame ends, if the gap comes straight after the audio. */
  readonly frameOffset?: number;
}

/** These only describe the audio, and a save writes its own. */
const HEADER_IDS = ['fmt ', 'data', 'fact', 'ds64'];
const MAX_COMPARED_BYTES = 2 ** 16;
const MAX_REMEMBERED_BODIES = 100;
const MAX_NAMED_IDS = 5;
const MIN_UNCERTAIN_BYTES = 32;
const MIN_UNUSED_BYTES = 1024;

/** Adds up what a save would not carry over, and sorts it into what is worthless, junk, or possibly audio. */
export class LeftOut {
  /** Only those that could hold content. */
  byteCount = 0;
  readonly uncertain = new ExtentList();
  private readonly skipped = { between: 0, after: 0, unused: 0 };
  private readonly droppedIds = new Set<string>();
  private readonly keptBodies = new Map<Chunk, Buffer>();
  private droppedCount = 0;
  /** Used again for each chunk of the same size, of which there can be millions. */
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

  /** Nothing is lost with a chunk that is blank, or the same as `kept`. */
  addChunk(chunk: Chunk, kept: Chunk | undefined): void {
    if (HEADER_IDS.includes(chunk.id) || this.isWorthless(chunk, kept)) return;
    this.byteCount += chunk.byteCount;
    this.droppedCount++;
    if (this.droppedIds.size < MAX_NAMED_IDS) this.droppedIds.add(chunk.id);
  }

  /** For bytes whose loss is reported elsewhere. */
  addRange(range: ByteRange): void {
    if (!isBlank(this.source, range)) this.byteCount += range.byteCount;
  }

  repairs(format: WavFormat): string[] {
    const { between, after, unused } = this.skipped;
    const { byteCount: uncertain } = this.uncertain;
    return [
      between > 0 && `Skipped ${counted(between, 'byte')} of junk between chunks.`,
      after > 0 && `Skipped ${counted(after, 'byte')} of junk after the last chunk. A save leaves it out.`,
      unused > 0 && `Skipped ${counted(unused, 'byte')} of empty space after the audio${timeOfBytes(format, unused)}.`,
      uncertain > 0 &&
        `Skipped ${counted(uncertain, 'byte')}${timeOfBytes(format, uncertain)} that might be audio, or might be junk.`,
      this.droppedCount > 0 &&
        `A save leaves out ${counted(this.droppedCount, 'chunk')} of later blocks or files: "${[...this.droppedIds].join('", "')}".`,
    ].filter((repair) => repair !== false);
  }

  private isWorthless(chunk: Chunk, kept: Chunk | undefined): boolean {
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

  /** The whole frames of a gap, short of its tags and unused space, unless they are plainly text or fill. */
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
    const isJunk = texturesIn(source, untagged, format).every((texture) => texture === 'text' || texture === 'fill');
    return isJunk ? null : audio;
  }
}

/** The size of the tags that end a gap. */
function tagBytesIn(source: ByteSource, gap: Gap): number {
  return endOf(gap) - tagsOffset(source, gap);
}
