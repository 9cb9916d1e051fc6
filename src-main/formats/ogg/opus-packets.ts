/** The packets that Riffle writes have 20 ms each. */
export const PACKET_FRAMES = 960;
/** The segments of an export share this many packets, in which the later one's encoder settles. */
export const OVERLAP_PACKETS = 30;
