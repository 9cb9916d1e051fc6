import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { RiffleError } from '../../src-main/core/error';
import { unwatched } from '../../src-main/core/task';
import { CompressedInput } from '../../src-main/formats/compressed-input';
import type { DecodedFormat, DecodedSink } from '../../src-main/formats/decoded-audio';
import { decodeFlac } from '../../src-main/formats/flac/decode';
import { decodeMp3 } from '../../src-main/formats/mp3/decode';
import { decodeOgg } from '../../src-main/formats/ogg/decode';
import { identifyOgg } from '../../src-main/formats/ogg/identify';
import { pageBytes, readPage } from '../../src-main/formats/ogg/page';
import { readMp3Metadata } from '../../src-main/formats/tags/id3';
import { afterLeadingTags, beforeTrailingTags } from '../../src-main/formats/tags/tag-bounds';
import { describeWav } from '../../src-main/formats/wav-sink';
import { memorySource } from '../../src-main/wav/bytes';
import { planWav } from '../../src-main/wav/plan';
import { buildFlac, integerTone } from '../main/formats/flac-builder';
import { encodedByFfmpeg, exported, sweeps } from '../main/formats/signals';
import * as tags from '../main/formats/tag-builder';
import { mutate } from './mutate';

/** The limit on silence for gaps, with room for the audio itself. */
const MAX_SAMPLES = 2 ** 26 + 2 ** 23;
const MAX_WARNINGS = 20;

type Family = 'flac' | 'mp3' | 'ogg';
export type CodecSeeds = Record<Family, Buffer[]>;

/** Small files of each kind. They are the same on every run with one version of ffmpeg. */
export async function codecSeeds(): Promise<CodecSeeds> {
  const made = (name: string, args: string[], shape = {}): Buffer =>
    readFileSync(
      encodedByFfmpeg(name, ['-bitexact', ...args], { frameCount: 3000, sampleRate: 16_000, ...shape }).path,
    );
  const details = {
    channelCount: 1,
    bitrateKbps: 32,
    tags: { INAM: 'Owl', ICMT: 'Dusk', IENG: 'Ann' },
    cover: { mimeType: 'image/gif', base64: Buffer.from('GIF89a').toString('base64') },
    chapters: [0, 480].map((start) => ({ id: start, start, length: 100, label: 'Call', note: 'Faint' })),
  };
  const ours = async (format: string) =>
    readFileSync((await exported(format, sweeps(2000, 1, 48_000, 16), details)).path);
  const blocks = [
    [4, tags.commentBlock('TITLE=Owl', 'CHAPTER001=00:00:00.010', 'WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x3')],
    [
      5,
      tags.cueSheetBlock(
        [
          [0, 0],
          [50, 10],
        ],
        200,
      ),
    ],
    tags.riffBlock(tags.samplerChunk(10, 99)),
  ] as const;
  const stereo = [integerTone(200, 32), integerTone(200, 32, 1)];
  const trailing = [
    tags.apeTag({ Title: 'Owl', 'Cover Art (Front)': 'a\0GIF89a' }),
    tags.id3v1Tag(Buffer.from('Owl'), 1, 2),
  ];
  const pages = ['-page_duration', '40000'];
  const opus = await ours('opus');
  return {
    flac: [
      await ours('flac'),
      made('a.flac', ['-frame_size', '256', '-sample_fmt', 's16', '-metadata_header_padding', '0']),
      buildFlac(stereo, { bits: 32, stereo: 'mid-side', subframe: { kind: 'linear' }, packetFrames: [32, 64], blocks })
        .bytes,
    ],
    mp3: [
      Buffer.concat([await ours('mp3'), ...trailing]),
      made('a.mp3', ['-q:a', '5', '-id3v2_version', '3', '-metadata', 'date=2024-05-01']),
      made('a.mp3', ['-write_xing', '0'], { sampleRate: 44_100, frameCount: 6000 }),
      made('a.mp2', ['-b:a', '32k'], { frameCount: 6000 }),
    ],
    ogg: [
      // An export has a random serial number.
      withPages(opus, (page) => ({ ...page, serial: 1 })),
      made('a.opus', pages, { channelCount: 6 }),
      made('a.ogg', ['-c:a', 'libvorbis', ...pages]),
      made('a.oga', ['-c:a', 'flac', '-frame_size', '256', '-sample_fmt', 's16', ...pages], { channelCount: 1 }),
    ],
  };
}

const inputOf = (file: Buffer) => new CompressedInput(memorySource(file), 'test', unwatched);

/** Rewrites each whole Ogg page, with a right checksum, so that a mutation gets past that check. */
function withPages(file: Buffer, change = (page) => page): Buffer {
  const result = Buffer.from(file);
  for (let at = 0; (at = file.indexOf('OggS', at)) >= 0; at++) {
    const page = readPage(inputOf(file), at);
    if (page && page.state !== 'cut')
      pageBytes(change({ ...page, granule: Math.min(page.granule, 2 ** 62) })).copy(result, at);
  }
  return result;
}

function checkingSink(input: CompressedInput): DecodedSink {
  let format: DecodedFormat | undefined;
  let sampleCount = 0;
  const warnings = new Set<string>();
  function count(added: number) {
    assert(format && added % format.channelCount === 0, 'audio that is not whole frames');
    assert((sampleCount += added) <= MAX_SAMPLES, 'more audio than the limit allows');
    return added / format.channelCount;
  }
  return {
    start(decoded) {
      assert(!format, 'a second start');
      planWav({ ...describeWav((format = decoded), input), frameCount: 0, fileName: 'test' });
    },
    write: (samples) => void count(samples.length),
    writePcm: (packed) => count((8 * packed.length) / format.integerBits),
    markFault: () => assert(format, 'a marker before the start'),
    warn(text) {
      assert.doesNotMatch(text, /NaN|undefined|Infinity|\p{Cc}/u);
      assert(warnings.add(text).size <= MAX_WARNINGS, 'too many warnings');
    },
  };
}

async function isRefused(family: Family, file: Buffer): Promise<boolean> {
  const input = inputOf(file);
  const sink = checkingSink(input);
  const range = { start: afterLeadingTags(input), end: beforeTrailingTags(input) };
  try {
    if (family === 'ogg') identifyOgg(input, range.start);
    if (family === 'mp3') await decodeMp3(input, range, readMp3Metadata(input), sink);
    else await (family === 'ogg' ? decodeOgg : decodeFlac)(input, sink);
    return false;
  } catch (error) {
    if (!(error instanceof RiffleError)) throw error;
    assert.match(error.message, /^"test" [ -~]+\.$/);
    return true;
  }
}

/** Throws at the first case that fails, with its number and its bytes. */
export async function fuzzCodecs(seeds: CodecSeeds, firstCase: number, caseCount: number) {
  const counts = { opened: 0, refused: 0 };
  for (let caseNumber = firstCase; caseNumber < firstCase + caseCount; caseNumber++) {
    const family = (['flac', 'mp3', 'ogg', 'ogg'] as const)[caseNumber % 4];
    const mutated = mutate(seeds[family], caseNumber);
    const file = caseNumber % 4 === 3 ? withPages(mutated) : mutated;
    try {
      counts[(await isRefused(family, file)) ? 'refused' : 'opened']++;
    } catch (cause) {
      throw new Error(`Case ${caseNumber} failed on these bytes: ${file.toString('hex')}`, { cause });
    }
  }
  return counts;
}
