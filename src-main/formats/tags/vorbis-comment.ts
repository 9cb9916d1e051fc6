import type { Tags } from '../../wav/metadata/model';
import { MAX_TAG_BYTES, namedTags, type TagField } from './tag-names';

const MAX_FIELDS = 4096;

/** The tag list of FLAC, Vorbis and Opus. Tags are optional, so a list that breaks off gives what came before. */
export function parseVorbisComment(bytes: Buffer): TagField[] {
  const fields: TagField[] = [];
  let position = bytes.length < 4 ? bytes.length : 4 + bytes.readUInt32LE(0);
  if (position + 4 > bytes.length) return fields;
  const count = Math.min(bytes.readUInt32LE(position), MAX_FIELDS);
  position += 4;
  for (let index = 0; index < count && position + 4 <= bytes.length; index++) {
    const start = position + 4;
    position = start + bytes.readUInt32LE(position);
    if (position > bytes.length || position - start > MAX_TAG_BYTES) continue;
    const field = /^([^=]+)=(.*)$/s.exec(bytes.toString('utf8', start, position));
    if (field) fields.push([field[1].toUpperCase(), field[2]]);
  }
  return fields;
}

export function vorbisCommentBytes(tags: Tags, extra: readonly TagField[] = []): Buffer {
  const fields = [...namedTags(tags).map(({ vorbis, value }) => [vorbis, value]), ...extra];
  const texts = fields.flatMap((field) => withLength(field.join('=')));
  return Buffer.concat([...withLength('Riffle'), uint32(fields.length), ...texts]);
}

function withLength(text: string): Buffer[] {
  return [uint32(Buffer.byteLength(text)), Buffer.from(text)];
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}
