/** Minimum, maximum and RMS. */
const VALUES = 3;

export interface Column {
  min: number;
  max: number;
  rms: number;
}

/**
 * The waveform of a take as it grows, in a fixed amount of memory. When it is full, `scroll` forgets the oldest
 * columns and `squeeze` merges neighbours, so that the whole take stays in view.
 */
export class LivePeaks {
  readonly #values: Float32Array;
  /** How many incoming columns make one stored column. */
  #scale = 1;
  /** Incoming columns so far. */
  #count: number;

  constructor(
    readonly channelCount: number,
    private readonly capacity: number,
    private readonly whenFull: 'scroll' | 'squeeze',
    /** The columns before this one are not known, as when the page was loaded again during a take. */
    private readonly firstColumn = 0,
  ) {
    this.#count = firstColumn;
    while (whenFull === 'squeeze' && firstColumn > capacity * this.#scale) this.#scale *= 2;
    this.#values = new Float32Array(capacity * channelCount * VALUES);
  }

  get columnCount(): number {
    return this.#count;
  }

  add(columns: Float32Array): void {
    const stride = this.channelCount * VALUES;
    for (let offset = 0; offset < columns.length; offset += stride) {
      if (this.whenFull === 'squeeze' && this.#count === this.capacity * this.#scale) this.#squeeze();
      const slot = Math.floor(this.#count / this.#scale) % this.capacity;
      this.#merge(slot, columns.subarray(offset, offset + stride), this.#count % this.#scale);
      this.#count++;
    }
  }

  /** Sums up the incoming columns from `first` up to `end`, in `span` channels. Null when none of them is stored. */
  read(channel: number, first: number, end: number, span = 1): Column | null {
    const storedCount = Math.ceil(this.#count / this.#scale);
    const from = Math.max(
      Math.floor(first / this.#scale),
      storedCount - this.capacity,
      Math.ceil(this.firstColumn / this.#scale),
    );
    const to = Math.min(Math.ceil(end / this.#scale), storedCount);
    if (from >= to) return null;
    const column = { min: Infinity, max: -Infinity, rms: 0 };
    for (let stored = from; stored < to; stored++) {
      const start = ((stored % this.capacity) * this.channelCount + channel) * VALUES;
      for (let at = start; at < start + span * VALUES; at += VALUES) {
        column.min = Math.min(column.min, this.#values[at]);
        column.max = Math.max(column.max, this.#values[at + 1]);
        column.rms += this.#values[at + 2] ** 2;
      }
    }
    column.rms = Math.sqrt(column.rms / (to - from) / span);
    return column;
  }

  #squeeze(): void {
    const stride = this.channelCount * VALUES;
    for (let slot = 0; slot < this.capacity; slot++) {
      this.#merge(slot >> 1, this.#values.subarray(slot * stride, (slot + 1) * stride), slot % 2);
    }
    this.#scale *= 2;
  }

  /** Adds a column to a slot that already sums up `mergedCount` columns. */
  #merge(slot: number, column: Float32Array, mergedCount: number): void {
    const values = this.#values;
    const start = slot * column.length;
    if (mergedCount === 0) return values.set(column, start);
    for (let at = 0; at < column.length; at += VALUES) {
      values[start + at] = Math.min(values[start + at], column[at]);
      values[start + at + 1] = Math.max(values[start + at + 1], column[at + 1]);
      values[start + at + 2] = Math.sqrt(
        (values[start + at + 2] ** 2 * mergedCount + column[at + 2] ** 2) / (mergedCount + 1),
      );
    }
  }
}
