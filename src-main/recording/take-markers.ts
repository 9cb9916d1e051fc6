import type { TakeMarker } from '../api/calls/recording-calls';
import { RiffleError } from '../core/error';
import type { TakeFiles } from './disk/take-files';

/** The markers of a take. Their frames count from its start, and each is written into the file that it falls in. */
export class TakeMarkers {
  readonly list: TakeMarker[] = [];
  /** The present file's first frame, and the first of its markers. Undefined before the first file. */
  #file: { readonly frame: number; readonly index: number } | undefined;

  constructor(
    private readonly files: TakeFiles,
    private readonly sampleRate: number,
    private readonly show: (index: number, marker: TakeMarker) => void,
  ) {}

  get gapCount(): number {
    return this.list.filter(({ kind }) => kind === 'gap').length;
  }

  /** Call this once a new file has begun at `frame`. The first file also gets the markers that came before any audio. */
  beginFile(frame: number): void {
    this.#file = { frame, index: this.#file ? this.list.length : 0 };
    for (const marker of this.list.slice(this.#file.index)) this.files.mark(marker);
  }

  /** Returns its index. */
  mark(frame: number): number {
    return this.#add({ frame, label: `Marker ${this.list.length - this.gapCount + 1}`, kind: 'user' });
  }

  markGap(frame: number, missingFrames: number): void {
    const seconds = missingFrames / this.sampleRate;
    const length = seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
    this.#add({ frame, label: `Gap: ${length} lost`, kind: 'gap' });
  }

  name(index: number, label: string): void {
    if (this.list[index]?.kind !== 'user') throw new RiffleError('no-marker', 'The take has no such marker.');
    if (index < (this.#file?.index ?? 0)) {
      throw new RiffleError(
        'no-marker',
        'That marker is in a file that has been finished. Open the file to rename it.',
      );
    }
    this.list[index] = { ...this.list[index], label };
    if (this.#file) this.files.nameMarker(index - this.#file.index, label);
    this.show(index, this.list[index]);
  }

  #add(marker: TakeMarker): number {
    const index = this.list.push(marker) - 1;
    // A gap is found a second or more late, by when its file may be finished. It is then marked at the next one's start.
    if (this.#file) this.files.mark({ ...marker, frame: Math.max(0, marker.frame - this.#file.frame) });
    this.show(index, marker);
    return index;
  }
}
