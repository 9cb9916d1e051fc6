import type { ByteOrder } from '../byte-order';
import { readRange } from '../bytes';
import { byteOrder, type Chunk, type WavFile } from '../layout';
import { checkLimit, LIMITS } from '../limits';

/** The kinds of chunk that the metadata model reads and writes. */
export type Kind = 'INFO' | 'adtl' | 'cue ' | 'r64m' | 'smpl' | 'inst' | 'bext' | 'iXML' | 'id3 ';

const PLAIN_KINDS = ['cue ', 'r64m', 'smpl', 'inst', 'bext', 'iXML'] as const;

export interface StoredChunk {
  readonly chunk: Chunk;
  readonly body: Buffer;
}

function kindOf({ id, listType }: Pick<Chunk, 'id' | 'listType'>): Kind | undefined {
  if (listType === 'INFO' || listType === 'adtl') return listType;
  return id.toLowerCase() === 'id3 ' ? 'id3 ' : PLAIN_KINDS.find((kind) => kind === id);
}

/** The bytes that count towards the limit on metadata. */
export function countedMetadataBytes(chunks: readonly Pick<Chunk, 'id' | 'listType' | 'byteCount'>[]): number {
  const counted = chunks.filter((chunk) => ![undefined, 'id3 '].includes(kindOf(chunk)));
  return counted.reduce((sum, chunk) => sum + chunk.byteCount, 0);
}

/** The chunks of a file, with an ID3 tag from in front of the header as the last of them. */
export function chunksWithLeadingTag({ chunks, leadingTag }: WavFile['layout']): readonly Chunk[] {
  return leadingTag ? [...chunks, { id: 'id3 ', ...leadingTag }] : chunks;
}

/** The metadata chunks of a file, in memory. */
export class StoredMetadata {
  readonly order: ByteOrder;
  readonly name: string;
  private readonly byKind = new Map<Kind, StoredChunk[]>();

  constructor({ source, layout }: WavFile) {
    this.order = byteOrder(layout.container);
    this.name = layout.name;
    const chunks = chunksWithLeadingTag(layout);
    const essentialBytes = countedMetadataBytes(chunks);
    checkLimit('metadataBytes', essentialBytes, layout.name);
    let spareBytes = LIMITS.metadataBytes - essentialBytes;
    for (const chunk of chunks) {
      const kind = kindOf(chunk);
      // A large picture is no reason to refuse a file. Its tag is kept as bytes, like an unknown chunk.
      if (!kind || (kind === 'id3 ' && chunk.byteCount > spareBytes)) continue;
      if (kind === 'id3 ') spareBytes -= chunk.byteCount;
      const stored = { chunk, body: readRange(source, chunk) };
      const others = this.byKind.get(kind);
      if (others) others.push(stored);
      else this.byKind.set(kind, [stored]);
    }
  }

  all(kind: Kind): readonly StoredChunk[] {
    return this.byKind.get(kind) ?? [];
  }

  bodies(kind: Kind): Buffer[] {
    return this.all(kind).map(({ body }) => body);
  }

  /** Where a kind is repeated, the first counts. */
  body(kind: Kind): Buffer | undefined {
    return this.all(kind).at(0)?.body;
  }
}
