import type { ListedDevice, NativeSource } from '../../src-main/api/calls/input-calls';
import type { RecordingSettings } from '../../src-main/api/recording-settings';

export type Device = Pick<MediaDeviceInfo, 'deviceId' | 'groupId' | 'kind' | 'label'>;
export type CapturePath = 'worklet' | 'direct';

/** Chromium lists these beside the real devices that they stand for. */
const ALIASES = ['default', 'communications'];

export function realInputs(devices: readonly Device[]): Device[] {
  return devices.filter(({ kind, deviceId }) => kind === 'audioinput' && deviceId && !ALIASES.includes(deviceId));
}

/** The remembered input, if it is connected. */
export function chosenInput(
  inputs: readonly Device[],
  { inputDeviceId, inputDeviceLabel }: Pick<RecordingSettings, 'inputDeviceId' | 'inputDeviceLabel'>,
): Device | undefined {
  if (inputDeviceId === '') return undefined;
  return (
    inputs.find(({ deviceId }) => deviceId === inputDeviceId) ?? inputs.find(({ label }) => label === inputDeviceLabel)
  );
}

/** What the sound server can find a device by. Null for the default one, and for one that is not connected. */
export function listedAs(devices: readonly Device[], kind: MediaDeviceKind, id: string): ListedDevice {
  const real = devices.filter((device) => device.kind === kind && !ALIASES.includes(device.deviceId));
  const found = real.find(({ deviceId }) => id && deviceId === id);
  if (!found) return null;
  return {
    label: found.label.slice(0, 512),
    ordinal: real.filter(({ label }) => label === found.label).indexOf(found),
  };
}

/** On Linux, Chromium gives 16-bit stereo at the server's rate. This tells whether that would be less than the source has. */
export function needsNativeInput(source: NativeSource, takeDepth: RecordingSettings['takeDepth']): boolean {
  const losesBits = source.encoding !== 's16' && takeDepth !== 's16';
  return losesBits || !source.isMonoOrStereo || source.sampleRate !== source.serverRate;
}

/** For each side of the output, the channels that monitoring plays there. Only a pair is heard in stereo. */
export function monitoredSides(sources: readonly number[][]): number[][] {
  return sources.length === 2 ? [...sources] : [sources.flat(), sources.flat()];
}

/** Web Audio runs on the output's clock, so it suits only an input that shares it. */
export function choosePath(
  preference: RecordingSettings['capturePath'],
  devices: readonly Device[],
  inputId: string,
  outputId: string,
): CapturePath {
  if (preference === 'direct' || preference === 'worklet') return preference;
  const groupOf = (kind: MediaDeviceKind, id: string): string | undefined =>
    devices.find((device) => device.kind === kind && device.deviceId === (id || 'default'))?.groupId;
  const group = groupOf('audioinput', inputId);
  // Two defaults may share a group only because the system will not say which devices they stand for.
  const isOneDevice =
    group === groupOf('audiooutput', outputId) && realInputs(devices).some(({ groupId }) => groupId === group);
  return group && isOneDevice ? 'worklet' : 'direct';
}

/** The name of an error whose message is already a whole explanation. */
export const COMPUTER_SOUND_FAULT = 'ComputerSoundError';

const NO_MICROPHONE = 'No microphone was found. Connect one, or switch it on in the system’s sound settings.';

const OPENING_FAULTS: Record<string, string> = {
  NotAllowedError:
    'Riffle was refused the microphone. Allow it in the system’s privacy settings, then press Record again.',
  NotFoundError: NO_MICROPHONE,
  OverconstrainedError: NO_MICROPHONE,
  NotReadableError: 'The microphone could not be started. Close any program that is using it, or choose another input.',
};

export function explainOpeningFault(error: unknown): string {
  const { name, message } = error instanceof Object ? (error as Error) : new Error(String(error));
  if (name === COMPUTER_SOUND_FAULT) return message;
  return OPENING_FAULTS[name] ?? `The microphone could not be opened (${message || name}). Choose another input.`;
}
