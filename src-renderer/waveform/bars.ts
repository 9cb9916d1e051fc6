/** An edge is packed in one integer: its colour's number in this many low bits, and its column above them. */
const COLOUR_BITS = 5;

/**
 * Upright bars one pixel wide, turned into pixels a row at a time. A canvas would draw each bar down its column, which
 * misses the processor's cache at every pixel. Here a row is a copy of the one above, changed only where a bar starts
 * or ends.
 */
export class Bars {
  /** The rows from `top` up to `bottom` contain all the bars. */
  top: number;
  bottom = 0;
  /** Pixel values by colour number. Number 0 is transparent. */
  private readonly colours = [0];
  private readonly edges: number[][];

  constructor(
    readonly width: number,
    private readonly height: number,
  ) {
    this.top = height;
    this.edges = Array.from({ length: height + 1 }, () => []);
  }

  /** Sets the pixel value of the bars added next, which cover earlier ones. Add at most one bar a column per call. */
  use(colour: number): void {
    this.colours.push(colour);
  }

  add(x: number, top: number, length: number): void {
    const from = Math.max(0, top);
    const to = Math.min(this.height, top + length);
    if (!(from < to)) return;
    const edge = (x << COLOUR_BITS) | (this.colours.length - 2);
    this.edges[from].push(edge);
    this.edges[to].push(edge);
    this.top = Math.min(this.top, from);
    this.bottom = Math.max(this.bottom, to);
  }

  /** Fills the start of `pixels` with the rows from `top` up to `bottom`. */
  draw(pixels: Uint32Array): void {
    const row = new Uint32Array(this.width);
    // For each column, a bit for each colour that covers it.
    const covers = new Uint32Array(this.width);
    for (let y = this.top; y < this.bottom; y++) {
      for (const edge of this.edges[y]) {
        const x = edge >> COLOUR_BITS;
        covers[x] ^= 1 << (edge % 2 ** COLOUR_BITS);
        row[x] = this.colours[32 - Math.clz32(covers[x])];
      }
      pixels.set(row, (y - this.top) * this.width);
    }
  }
}
