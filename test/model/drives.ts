import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { buildWav, chunk, chunksOf } from '../support/wav-builder';

/** Memory is quicker to sync, and is a second device for the card. */
const QUICK_FOLDER = fs.existsSync('/dev/shm') ? '/dev/shm' : tmpdir();

/** One file as Riffle or another program wrote it. Frames name the versions that they depend on. */
export interface Version {
  readonly isOnCard: boolean;
  /** Another program took its name away. */
  isUnlinked: boolean;
  /** Another program overwrote it, or removed it when Riffle could not keep a copy. */
  isDestroyed: boolean;
  bytes: Buffer;
}

/** The left channel of a 16-bit stereo WAV, and the frames that have markers. */
export function contentOf(bytes: Buffer) {
  const chunks = chunksOf(bytes);
  const body = (id) => chunks.find((each) => each.id === id)?.body;
  const [data, cue] = [body('data'), body('cue ')];
  return {
    values: Array.from({ length: data.length / 4 }, (_, frame) => data.readInt16LE(4 * frame)),
    marks: Array.from({ length: cue?.readUInt32LE(0) ?? 0 }, (_, index) => cue.readUInt32LE(24 + 24 * index)).sort(
      (a, b) => a - b,
    ),
  };
}

/** A computer's disk and a memory card, with every file that should be on them. */
export class Drives {
  readonly root = fs.realpathSync(fs.mkdtempSync(join(QUICK_FOLDER, 'riffle-model-')));
  readonly slot;
  readonly card;
  readonly music = join(this.root, 'music');
  readonly takes = join(this.root, 'takes');
  readonly data = join(this.root, 'data');
  readonly files = new Map<string, Version>();
  readonly versions: Version[] = [];
  isFull = false;
  isCardAway = false;
  #lastValue = 0;
  #lastName = 0;
  #seconds = 1e9;

  constructor(readonly isCardOtherDevice: boolean) {
    this.slot = fs.realpathSync(fs.mkdtempSync(join(isCardOtherDevice ? tmpdir() : QUICK_FOLDER, 'riffle-model-')));
    this.card = join(this.slot, 'card');
    for (const folder of [this.card, this.music, this.takes]) fs.mkdirSync(folder);
  }

  /** No value is given twice, so each frame says where it came from. */
  newValues(count: number) {
    return Array.from({ length: count }, () => ++this.#lastValue);
  }

  newPath(onCard: boolean) {
    return join(onCard ? this.card : this.music, `${++this.#lastName}.wav`);
  }

  isReachable(path: string) {
    return !(this.isCardAway && path.startsWith(this.card));
  }

  reachablePaths() {
    return [...this.files.keys()].filter((path) => this.isReachable(path));
  }

  /** Takes note of a file that has just been written. */
  adopt(path: string) {
    const version = {
      isOnCard: path.startsWith(this.card),
      isUnlinked: false,
      isDestroyed: false,
      bytes: fs.readFileSync(path),
    };
    this.files.set(path, version);
    this.versions.push(version);
    return version;
  }

  /** A large file has its audio between the places that a stamp probes, so only its digest shows a change. */
  write(path: string, isLarge: boolean) {
    const samples = this.newValues(6).flatMap((value) => [value, value]);
    const padding = (byteCount) => (isLarge ? [chunk('fill', Buffer.alloc(byteCount))] : []);
    fs.writeFileSync(path, buildWav({ channels: 2, samples, before: padding(4400), after: padding(90_000) }));
    this.touch(path);
  }

  touch(path: string) {
    fs.utimesSync(path, this.#seconds, ++this.#seconds);
  }

  /** Does what another program would, and gives the new path after a move. */
  tamper(how: 'touch' | 'overwrite' | 'replace' | 'move' | 'delete', path: string) {
    const version = this.files.get(path);
    if (how === 'touch') return this.touch(path);
    if (how === 'overwrite') {
      version.isDestroyed = true;
      this.write(path, version.bytes.length > 90_000);
      return void this.adopt(path);
    }
    if (version) version.isUnlinked = true;
    this.files.delete(path);
    if (how === 'move') {
      const moved = this.newPath(path.startsWith(this.card));
      fs.renameSync(path, moved);
      if (version) this.files.set(moved, version);
      return moved;
    }
    if (how === 'delete') return fs.rmSync(path);
    const temporary = join(dirname(path), 'theirs.tmp');
    this.write(temporary, false);
    fs.renameSync(temporary, path);
    this.adopt(path);
  }

  setCardAway(isAway: boolean) {
    const places = [this.card, join(this.slot, 'away')];
    if (isAway !== this.isCardAway) fs.renameSync(places[Number(!isAway)], places[Number(isAway)]);
    this.isCardAway = isAway;
  }

  /** Files that nobody has accounted for. */
  newFiles() {
    const folders = [this.music, this.takes, this.card].filter((folder) => this.isReachable(folder));
    return folders
      .flatMap((folder) => fs.readdirSync(folder).map((name) => join(folder, name)))
      .filter((path) => !this.files.has(path));
  }

  expectUnchanged() {
    for (const path of this.reachablePaths()) {
      expect(fs.readFileSync(path).equals(this.files.get(path).bytes), `${path} is unchanged`).toBe(true);
    }
  }

  remove() {
    for (const folder of [this.root, this.slot]) fs.rmSync(folder, { recursive: true, force: true });
  }
}
