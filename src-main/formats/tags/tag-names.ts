import type { Tags } from '../../wav/metadata/model';

/** Cover art aside, no real tag comes near this. Larger ones are left unread. */
export const MAX_TAG_BYTES = 65_000;

export type TagField = readonly [vorbisName: string, value: string];

/** What each INFO tag is called in a Vorbis comment, where the first name is the one to write, and in ID3v2.4. */
const TAG_NAMES: readonly { info: string; vorbis: readonly string[]; id3?: string }[] = [
  { info: 'INAM', vorbis: ['TITLE'], id3: 'TIT2' },
  { info: 'IART', vorbis: ['ARTIST'], id3: 'TPE1' },
  { info: 'IPRD', vorbis: ['ALBUM'], id3: 'TALB' },
  { info: 'ITRK', vorbis: ['TRACKNUMBER'], id3: 'TRCK' },
  { info: 'ICRD', vorbis: ['DATE', 'YEAR'], id3: 'TDRC' },
  { info: 'IGNR', vorbis: ['GENRE'], id3: 'TCON' },
  { info: 'ICMT', vorbis: ['COMMENT', 'DESCRIPTION'], id3: 'COMM' },
  { info: 'ICOP', vorbis: ['COPYRIGHT'], id3: 'TCOP' },
  { info: 'ITCH', vorbis: ['ENCODED-BY', 'ENCODED_BY'], id3: 'TENC' },
  { info: 'ILNG', vorbis: ['LANGUAGE'], id3: 'TLAN' },
  { info: 'IENG', vorbis: ['ENGINEER'] },
  { info: 'ISBJ', vorbis: ['SUBJECT'] },
  { info: 'IKEY', vorbis: ['KEYWORDS'] },
  { info: 'ISRC', vorbis: ['SOURCE'] },
];

/** The tags that have a value and a name in other formats. Some programs put the track number in IPRT. */
export function namedTags(tags: Tags): { vorbis: string; id3?: string; value: string }[] {
  const all: Tags = { ...tags, ITRK: tags.ITRK || tags.IPRT };
  const named = TAG_NAMES.filter(({ info }) => all[info]);
  return named.map(({ info, vorbis, id3 }) => ({ vorbis: vorbis[0], id3, value: all[info].slice(0, MAX_TAG_BYTES) }));
}

/** INFO holds one value for a tag, so several are joined. */
export function tagsFrom(fields: readonly TagField[]): Tags {
  const textOf = (name: string): string => {
    const values = fields.filter(([key, value]) => key === name && value !== '').map(([, value]) => value);
    return [...new Set(values)].join('; ').replaceAll('\0', '').slice(0, MAX_TAG_BYTES);
  };
  const entries = TAG_NAMES.map(({ info, vorbis }) => [info, vorbis.map(textOf).find(Boolean)]);
  return Object.fromEntries(entries.filter(([, value]) => value));
}
