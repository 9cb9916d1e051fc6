import { borrowMachine } from './machine';

const PLANE_SLACK_BYTES = 128;
const WORK_BYTES = 1280;
/** More than the headers of a packet and of all of its subframes. */
const HEADER_BYTES = 1024;

let lastWindow = new Float64Array(0);

/** A Tukey window, whose first and last quarters are half cosines. */
function windowOf(frameCount: number): Float64Array {
  if (lastWindow.length === frameCount) return lastWindow;
  return (lastWindow = Float64Array.from({ length: frameCount }, (_, frame) => {
    const fromEdge = Math.min(frame + 0.5, frameCount - frame - 0.5) / frameCount;
    return Math.sin(Math.PI * Math.min(0.5, 2 * fromEdge)) ** 2;
  }));
}

/**
 * Encodes packed little-endian integers as one FLAC packet, which is valid only until any kernel is next used.
 * `headerFor` gives the packet's header, once the way to code its channels has been chosen.
 */
export function encodeFlacPacket(
  pcm: Uint8Array,
  { channelCount, bits }: { readonly channelCount: number; readonly bits: 16 | 24 },
  headerFor: (channelCode: number) => ArrayLike<number>,
): Uint8Array {
  const frameCount = pcm.length / channelCount / (bits / 8);
  const planeBytes = frameCount * 8 + PLANE_SLACK_BYTES;
  const { kernels, heap, areas } = borrowMachine(
    pcm.length,
    channelCount * planeBytes,
    planeBytes,
    planeBytes,
    WORK_BYTES,
    HEADER_BYTES + frameCount * channelCount * 4,
  );
  const [source, planes, window, residual, work, target] = areas;
  new Uint8Array(heap, source).set(pcm);
  new Float64Array(heap, window, frameCount).set(windowOf(frameCount));
  kernels.splitFlacChannels(source, frameCount, channelCount, bits / 8, planes, planeBytes);
  const channelCode =
    channelCount === 2 ? kernels.pairFlacChannels(planes, planes + planeBytes, frameCount) : channelCount - 1;
  const header = headerFor(channelCode);
  new Uint8Array(heap, target).set(header);
  const layout = [planes, planeBytes, frameCount, channelCode, bits];
  return new Uint8Array(
    heap,
    target,
    kernels.encodeFlacPacket(target, header.length, ...layout, window, residual, work),
  );
}
