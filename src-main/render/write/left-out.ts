import { chunkLabel, isPadding } from '../../wav/chunk-ids';
import { fileSource } from '../../wav/bytes';
import { counted } from '../../wav/error';
import { parseId3 } from '../../wav/metadata/id3/frames';
import { isTagFrame } from '../../wav/metadata/id3/tags';
import { kindOf, StoredMetadata } from '../../wav/metadata/stored';
import type { Output } from './output';

const FORMAT_NAMES = { flac: 'FLAC', mp3: 'MP3', opus: 'Opus' };
const MAX_NAMED = 12;

/** Chunks that only lay out the WAV, or whose content is exported or named by what it means. */
const ACCOUNTED_FOR = ['fmt ', 'data', 'fact', 'ds64', 'CSET', 'INFO', 'adtl', 'cue ', 'r64m', 'id3 ', 'bext'];

/** The frames of the original's ID3 tag that the document does not show, such as lyrics and chapters. */
function hiddenId3Frames({ original }: Output): string[] {
  const stored = new StoredMetadata(original && { source: fileSource(original.fd), layout: original.layout });
  const frames = stored.bodies('id3 ').flatMap((body) => parseId3(body)?.frames ?? []);
  return [...new Set(frames.filter((frame) => !isTagFrame(frame) && !/^A?PIC$/.test(frame.id)).map(({ id }) => id))];
}

/** Names what a WAV would keep and this export does not. The encoders name the tags that they leave out. */
export function leftOutNotes(output: Output): string[] {
  const { compressed, plain, metadata, original, format } = output;
  if (!compressed) return [];
  const name = FORMAT_NAMES[compressed.format];
  const isFolded = compressed.inputChannelCount > format.channelCount;
  const folding = isFolded
    ? [`${name} is written as stereo, so ${compressed.inputChannelCount} channels were mixed down.`]
    : [];
  if (plain) return folding;

  const hasNotes = Object.values(metadata.production).some(Boolean);
  const hasNames = metadata.tracks.some((track) => track.name !== '');
  const explained = [
    ...ACCOUNTED_FOR,
    ...(metadata.loops.length > 0 ? ['smpl'] : []),
    ...(hasNotes || hasNames ? ['iXML'] : []),
  ];
  const kinds = new Set(
    original?.layout.chunks.map(kindOf).filter((kind) => !explained.includes(kind) && !isPadding(kind)),
  );
  const frames = hiddenId3Frames(output);
  const items = [
    !compressed.hasChapters && metadata.markers.length > 0 && counted(metadata.markers.length, 'marker'),
    metadata.loops.length > 0 && counted(metadata.loops.length, 'sampler loop'),
    metadata.broadcast && 'the broadcast fields and time reference',
    hasNotes && 'the production notes',
    hasNames && 'the channel names',
    frames.length > 0 && `the ID3 frames ${frames.slice(0, MAX_NAMED).join(' ')}`,
    ...[...kinds].slice(0, MAX_NAMED).map(chunkLabel),
    kinds.size > MAX_NAMED && counted(kinds.size - MAX_NAMED, 'more chunk'),
  ].filter((item) => typeof item === 'string');
  return items.length > 0
    ? [...folding, `The ${name} file leaves out ${new Intl.ListFormat('en-GB').format(items)}.`]
    : folding;
}
