import base64 from 'virtual:kernels';

/** The functions of assembly/, where their parameters are described. */
type Kernels = Readonly<
  Record<
    | 'decodeS16'
    | 'decodeS24'
    | 'decodeF32'
    | 'encodePcm'
    | 'summarizeBucket'
    | 'takePlane'
    | 'multiply'
    | 'polyphase'
    | 'measurePlane'
    | 'truePeak'
    | 'biquadPair'
    | 'raisePowers'
    | 'correlate'
    | 'solveSkyline'
    | 'decodeFlacPacket'
    | 'interleaveFlac'
    | 'splitFlacChannels'
    | 'pairFlacChannels'
    | 'encodeFlacPacket',
    (...parameters: number[]) => number
  >
>;

interface Machine {
  readonly kernels: Kernels;
  readonly heap: ArrayBuffer;
  /** The byte offset in `heap` of each area that was asked for. */
  readonly areas: number[];
}

const PAGE_BYTES = 65536;
const LINE_BYTES = 64;

let instance: (Kernels & { readonly memory: WebAssembly.Memory }) | undefined;

/**
 * Lends this thread's kernels, with work areas of the given sizes. Each is aligned, and followed by slack for a vector
 * that overruns. The next call reuses the memory, so keep nothing there, and call no other kernel's wrapper meanwhile.
 */
export function borrowMachine(...areaBytes: number[]): Machine {
  instance ??= new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(base64, 'base64'))).exports as NonNullable<
    typeof instance
  >;
  let end = 0;
  const areas = areaBytes.map((byteCount) => {
    const start = end;
    end += (Math.ceil(byteCount / LINE_BYTES) + 1) * LINE_BYTES;
    return start;
  });
  const { memory } = instance;
  if (end > memory.buffer.byteLength) memory.grow(Math.ceil((end - memory.buffer.byteLength) / PAGE_BYTES));
  return { kernels: instance, heap: memory.buffer, areas };
}
