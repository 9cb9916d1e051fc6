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

/** Web Audio runs on the output's clock, so it suits only an input that shares it. */
export function choosePath(
  preference: RecordingSettings['capturePath'],
  devices: readonly Device[],
  inputId: string,
  outputId: string,
): CapturePath {
  if (preference !== 'auto') return preference;
  const groupOf = (kind: MediaDeviceKind, id: string): string | undefined =>
    devices.find((device) => device.kind === kind && device.deviceId === (id || 'default'))?.groupId;
  const group = groupOf('audioinput', inputId);
  // Two defaults may share a group only because the system will not say which devices they stand for.
  const isOneDevice =
    group === groupOf('audiooutput', outputId) && realInputs(devices).some(({ groupId }) => groupId === group);
  return group && isOneDevice ? 'worklet' : 'direct';
}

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
  return OPENING_FAULTS[name] ?? `The microphone could not be opened (${message || name}). Choose another input.`;
}
