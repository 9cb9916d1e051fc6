import { randomInt } from 'node:crypto';
import { FULL_SEGMENT, MAX_SEGMENTS, PAGE_FLAGS, pageBytes } from './page';

/** Lays the packets of one stream into pages. */
export class PageWriter {
  private readonly serial = randomInt(2 ** 31);
  private sequence = 0;
  private flags = PAGE_FLAGS.first;
  private granule = -1;
  private segments: Uint8Array[] = [];

  constructor(private readonly write: (bytes: Uint8Array) => void) {}

  /** The packet's bytes must not change until its page is written. */
  add(packet: Uint8Array, granule: number): void {
    for (let start = 0; start <= packet.length; start += FULL_SEGMENT) {
      if (this.segments.length === MAX_SEGMENTS) {
        this.endPage();
        if (start > 0) this.flags = PAGE_FLAGS.continued;
      }
      this.segments.push(packet.subarray(start, start + FULL_SEGMENT));
    }
    this.granule = granule;
  }

  endStream(): void {
    this.flags |= PAGE_FLAGS.last;
    this.endPage();
  }

  endPage(): void {
    const { flags, granule, serial, segments } = this;
    const segmentSizes = Uint8Array.from(segments, (segment) => segment.length);
    this.write(
      pageBytes({ flags, granule, serial, sequence: this.sequence++, segmentSizes, body: Buffer.concat(segments) }),
    );
    this.flags = 0;
    this.granule = -1;
    this.segments = [];
  }
}
