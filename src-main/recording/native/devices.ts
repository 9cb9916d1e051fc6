// Finds the sound server's devices, and reads their formats.
import type { ListedDevice, NativeSource } from '../../api/calls/input-calls';
import type { TakeEncoding } from '../../api/capture/port';
import { SAMPLE_FORMATS, type DeviceInfo } from './libpulse';
import type { StreamShape } from './server-stream';
import type { SoundServer } from './sound-server';

/** By `pa_sample_format_t`: three formats of one byte, and then each wider one in both byte orders. */
const ENCODINGS: readonly TakeEncoding[] = [
  ...(['s16', 's16', 's16'] as const),
  ...(['s16', 'f32', 's32', 's24', 's24'] as const).flatMap((encoding) => [encoding, encoding]),
];

/** As lists of `pa_channel_position_t`. */
const MONO_OR_STEREO = ['0', '1,2'];

export function encodingOf({ spec }: DeviceInfo): TakeEncoding {
  return ENCODINGS[spec.format] ?? 'f32';
}

/** The shape in which a source's samples come unchanged. Float holds every depth but 32-bit integers. */
export function exactShapeOf(source: DeviceInfo): StreamShape {
  const format = encodingOf(source) === 's32' ? SAMPLE_FORMATS.s32 : SAMPLE_FORMATS.float;
  return { spec: { ...source.spec, format }, channelMap: source.channelMap };
}

/** Chromium hides a device's name, but shows its description, and lists devices in the server's order. */
export function findListed(
  devices: readonly DeviceInfo[],
  { label, ordinal }: NonNullable<ListedDevice>,
): DeviceInfo | undefined {
  return devices.filter(({ description }) => description === label).at(ordinal);
}

export async function findSource(server: SoundServer, device: ListedDevice): Promise<NativeSource | null> {
  const [info, all] = await Promise.all([server.info(), server.sources()]);
  const inputs = all.filter(({ monitorOf }) => !monitorOf);
  const source = device ? findListed(inputs, device) : inputs.find(({ name }) => name === info.defaultSource);
  if (!source) return null;
  const { rate, channels } = source.spec;
  return {
    name: source.name,
    sampleRate: rate,
    channelCount: channels,
    encoding: encodingOf(source),
    serverRate: info.spec.rate,
    isMonoOrStereo: MONO_OR_STEREO.includes(Array.from(source.channelMap.map).slice(0, channels).join()),
  };
}

/** The source that carries what the default output plays. */
export async function findComputerSound(server: SoundServer): Promise<DeviceInfo | undefined> {
  const [{ defaultSink }, sources] = await Promise.all([server.info(), server.sources()]);
  return sources.find(({ monitorOf }) => monitorOf && monitorOf === defaultSink);
}
