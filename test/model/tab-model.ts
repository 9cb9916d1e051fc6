import { contentOf, type Drives, type Version } from './drives';

/** Where a frame's sound is kept. Copies of a frame share it. With no files, only Riffle's own scratch has it. */
interface Home {
  readonly files: readonly Version[];
  /** The sound that this one is a constant gain of. A save of that sound can supply this one too. */
  readonly beforeGain?: Home;
}

export interface Frame {
  readonly value: number;
  readonly isMarked: boolean;
  readonly home: Home;
}

export function framesOf({ values, marks }: ReturnType<typeof contentOf>, files: readonly Version[]): Frame[] {
  return values.map((value, index) => ({ value, isMarked: marks.includes(index), home: { files } }));
}

export function describe(frames: readonly Frame[]) {
  return {
    values: frames.map(({ value }) => value),
    marks: frames.flatMap(({ isMarked }, index) => (isMarked ? index : [])),
  };
}

/** What a tab should hold, as plain arrays. */
export class TabModel {
  /** Null while the app is not showing it. */
  id: string | null = null;
  steps: Frame[][];
  index = 0;
  savedFrames: Frame[];
  /** The step for which the user chose Don't Save or Reload. */
  discarded: Frame[] | undefined;
  /** It had work that no file has, when the app last stopped showing it. */
  mustReturn = false;
  #savedHomes = new Set<Home>();

  constructor(
    readonly drives: Drives,
    public path: string,
    public version: Version,
    frames = framesOf(contentOf(version.bytes), [version]),
  ) {
    this.steps = [(this.savedFrames = frames)];
  }

  get frames() {
    return this.steps[this.index];
  }

  get isDirty() {
    return this.frames !== this.savedFrames;
  }

  get hasBeenSaved() {
    return this.#savedHomes.size > 0;
  }

  push(frames: Frame[]) {
    this.steps = [...this.steps.slice(0, ++this.index), frames];
  }

  splice(start: number, end: number, inserted: readonly Frame[] = []) {
    this.push([...this.frames.slice(0, start), ...inserted, ...this.frames.slice(end)]);
  }

  saved(path: string, version: Version) {
    Object.assign(this, { path, version, savedFrames: this.frames });
    this.#savedHomes = new Set(this.frames.map(({ home }) => home));
  }

  /** A copy made while its first file is out of use is a copy of the saved file's audio. */
  copy(start: number, end: number): Frame[] {
    return this.frames.slice(start, end).map((frame) => {
      const { files } = frame.home;
      return files.some((file) => this.#isOut(file)) ? { ...frame, home: { files: [...files, this.version] } } : frame;
    });
  }

  /** The one exception to the law: other programs have destroyed every file that had the frame. */
  mayBeLost = (frame: Frame) => this.#lacks(frame, ({ isDestroyed }) => isDestroyed);

  /** It may be lost, or be on the card while that is away. */
  mayBeUnreadable = (frame: Frame) => this.#lacks(frame, (file) => this.#isOut(file));

  #isOut({ isDestroyed, isOnCard }: Version) {
    return isDestroyed || (isOnCard && this.drives.isCardAway);
  }

  #isSaved(home: Home | undefined): boolean {
    return !!home && (this.#savedHomes.has(home) || this.#isSaved(home.beforeGain));
  }

  #lacks({ home }: Frame, isGone: (file: Version) => boolean) {
    return home.files.some(isGone) && (!this.#isSaved(home) || isGone(this.version));
  }
}
