import { PeakPyramid } from '../../analysis/peak-pyramid';
import { estimatePeaks, scanTile, type RawPcm } from '../../analysis/peak-scan';
import { openSeekable, type SeekInfo } from '../../formats/seekable';
import { verifySources, type SourceHandle } from '../../render/snapshot';
import { fileSource } from '../../wav/bytes';
import { newFormat, sameSampleBytes } from '../../wav/format';
import { WavReader } from '../../wav/reader';

export interface ScanRequest {
  readonly source: SourceHandle;
  readonly buffer: SharedArrayBuffer;
}

function open({ source, buffer }: ScanRequest): { reader: WavReader; pyramid: PeakPyramid } {
  const reader = new WavReader(fileSource(source.fd), source.layout);
  return { reader, pyramid: new PeakPyramid(reader, buffer) };
}

function rawOf(reader: WavReader): RawPcm | undefined {
  const { format } = reader.layout;
  const encoding = (['s16', 's24', 'f32'] as const).find((name) =>
    sameSampleBytes(format, newFormat(name, format.sampleRate, format.channelCount)),
  );
  return encoding && { encoding, readBytes: (start, count, target) => reader.readBytes(start, count, target) };
}

export function roughPeaks(request: ScanRequest): void {
  const { reader, pyramid } = open(request);
  estimatePeaks(pyramid, reader, rawOf(reader));
}

/** The outline of a compressed file that is read directly. Each probe is slow, so it can take every `step`th only. */
export async function seekablePeaks({
  fd,
  seekInfo,
  buffer,
  step,
}: {
  readonly fd: number;
  readonly seekInfo: SeekInfo;
  readonly buffer: SharedArrayBuffer;
  readonly step: number;
}): Promise<void> {
  const audio = await openSeekable(fd, seekInfo);
  estimatePeaks(new PeakPyramid(audio, buffer), audio, undefined, step);
}

export function scanTiles(request: ScanRequest & { readonly tiles: readonly number[] }): { metNonFinite: boolean } {
  const { reader, pyramid } = open(request);
  try {
    const raw = rawOf(reader);
    const findings = request.tiles.map((tile) => scanTile(pyramid, tile, reader, raw));
    return { metNonFinite: findings.includes(true) || reader.metNonFinite };
  } finally {
    verifySources([request.source]);
  }
}
