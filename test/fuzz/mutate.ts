/** Gives whole numbers from 0 up to, but not including, `limit`. */
type Random = (limit: number) => number;

function randomFrom(seed: number): Random {
  let state = Math.imul(seed, 0x2545f491);
  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let hash = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    hash = Math.imul(hash ^ (hash >>> 15), 0x735a2d97);
    return Math.floor((((hash ^ (hash >>> 15)) >>> 0) / 2 ** 32) * limit);
  };
}

const SHORTS = [0, 1, 2, 3, 4, 6, 7, 8, 0x11, 24, 32, 0x31, 0x55, 64, 65, 0x101, 1024, 0x7fff, 0x8000, 0xfffe, 0xffff];
const WORDS = [0, 1, 3, 7, 14, 0xffff, 0x1000000, 0x7ffff000, 0x7fffffff, 0x80000000, 0xfffffffe, 0xffffffff];
const IDS = 'RIFF,RIFX,RF64,ds64,fmt ,data,fact,LIST,INFO,adtl,cue ,labl,ltxt,smpl,inst,bext,iXML,id3 ,r64m'.split(',');

type Mutation = (file: Buffer, random: Random, donor: Buffer) => Buffer;

function overwrite(file: Buffer, offset: number, patch: Uint8Array): Buffer {
  const result = Buffer.from(file);
  if (offset < file.length) result.set(patch.subarray(0, file.length - offset), offset);
  return result;
}

function littleEndian(value: number, byteCount: number): Buffer {
  const result = Buffer.alloc(4);
  result.writeUInt32LE(value >>> 0);
  return result.subarray(0, byteCount);
}

/** Where chunks and their fields start, since that is where a change does most. */
function idOffset(file: Buffer, random: Random): number {
  const offsets = IDS.map((id) => file.indexOf(id)).filter((offset) => offset >= 0);
  return offsets[random(offsets.length)] ?? 0;
}

const MUTATIONS: Mutation[] = [
  (file, random) => overwrite(file, random(file.length), Uint8Array.of(random(256))),
  (file, random) => overwrite(file, idOffset(file, random) + random(48), Uint8Array.of(random(256))),
  (file, random) =>
    overwrite(file, idOffset(file, random) + 2 * random(24), littleEndian(SHORTS[random(SHORTS.length)], 2)),
  (file, random) =>
    overwrite(file, idOffset(file, random) + 4 * random(12), littleEndian(WORDS[random(WORDS.length)], 4)),
  (file, random) => overwrite(file, idOffset(file, random) + 4, littleEndian(random(file.length + 9), 4)),
  (file, random) => overwrite(file, idOffset(file, random), Buffer.from(IDS[random(IDS.length)])),
  (file, random) => file.subarray(0, random(file.length)),
  (file, random) => {
    const start = random(file.length);
    return Buffer.concat([file.subarray(0, start), file.subarray(start + 1 + random(9))]);
  },
  (file, random, donor) => {
    const [at, from] = [random(2) ? file.length : idOffset(file, random), idOffset(donor, random)];
    return Buffer.concat([
      file.subarray(0, at),
      donor.subarray(from, from + random(2 * donor.length)),
      file.subarray(at),
    ]);
  },
];

/** One of the files with a few faults. The same case number always gives the same bytes. */
export function mutate(files: readonly Buffer[], caseNumber: number): Buffer {
  const random = randomFrom(caseNumber);
  const pick = <Item>(items: readonly Item[]) => items[random(items.length)];
  let file = pick(files);
  for (let count = 1 + random(4); count > 0; count--) file = pick(MUTATIONS)(file, random, pick(files));
  return file;
}
