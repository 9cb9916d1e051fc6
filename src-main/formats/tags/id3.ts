import { readId3Tags, syncSafe } from '../../wav/metadata/id3';
import type { Tags } from '../../wav/metadata/model';
import { decodeText } from '../../wav/metadata/text';
import type { CompressedInput } from '../compressed-input';
import { ID3V1_BYTES, id3v2ByteCount } from './tag-bounds';
import { namedTags, tagsFrom } from './tag-names';

/** Text frames come before the pictures in all but odd files. */
const MAX_ID3_BYTES = 1 << 24;
const UTF8 = 3;

/** From ID3v2 at the start of the file, and where that lacks a tag, from ID3v1 at the end. */
export function readMp3Tags(input: CompressedInput): Tags {
  return { ...version1Tags(input), ...readId3Tags(input.read(0, Math.min(id3v2ByteCount(input, 0), MAX_ID3_BYTES))) };
}

function version1Tags(input: CompressedInput): Tags {
  if (!input.has(input.size - ID3V1_BYTES, 'TAG')) return {};
  const tag = input.read(input.size - ID3V1_BYTES, ID3V1_BYTES);
  const text = (start: number, end: number): string => decodeText(tag.subarray(start, end)).trim();
  return tagsFrom([
    ['TITLE', text(3, 33)],
    ['ARTIST', text(33, 63)],
    ['ALBUM', text(63, 93)],
    ['DATE', text(93, 97)],
    ['COMMENT', text(97, 127)],
    ['TRACKNUMBER', tag[125] === 0 && tag[126] > 0 ? String(tag[126]) : ''],
  ]);
}

/** ID3v2.4 in UTF-8, or nothing when there are no tags. A tag with no frame of its own goes into user-defined text. */
export function id3Bytes(tags: Tags): Buffer {
  const frames = namedTags(tags).map(({ id3, vorbis, value }) => {
    const lead = id3 === 'COMM' ? 'XXX\0' : id3 ? '' : `${vorbis}\0`;
    const content = Buffer.concat([Buffer.of(UTF8), Buffer.from(lead + value)]);
    return Buffer.concat([Buffer.from(id3 ?? 'TXXX'), syncSafe(content.length), Buffer.alloc(2), content]);
  });
  const body = Buffer.concat(frames);
  return frames.length === 0 ? body : Buffer.concat([Buffer.from('ID3\x04\0\0'), syncSafe(body.length), body]);
}
