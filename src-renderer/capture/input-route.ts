// Chooses how the input that the preferences name is to be opened.
import type { ListedDevice, NativeSource } from '../../src-main/api/calls/input-calls';
import type { InputFormat } from '../../src-main/api/capture/port';
import type { Preferences } from '../../src-main/api/preferences';
import { COMPUTER_SOUND, recordsComputerSound } from '../../src-main/api/recording-settings';
import { call } from '../state/bridge';
import {
  choosePath,
  chosenInput,
  listedAs,
  needsNativeInput,
  realInputs,
  type CapturePath,
  type Device,
} from './devices';

export interface WebRoute {
  readonly path: CapturePath;
  /** Empty for the system's default, or `COMPUTER_SOUND`. */
  readonly deviceId: string;
  readonly outputDeviceId: string;
  readonly withComputer: boolean;
  /** Why the native input could not be used, on a system that should have it. */
  readonly nativeProblem?: string;
}

export interface NativeRoute {
  readonly path: 'native';
  /** Null for the computer's sound alone. */
  readonly source: NativeSource | null;
  readonly output: ListedDevice;
  readonly withComputer: boolean;
  /** What is opened if this cannot be. */
  readonly fallback: WebRoute;
}

export type Route = WebRoute | NativeRoute;

/** An open input, whose audio flows to the main process until it is closed. */
export interface InputStream {
  readonly format: InputFormat;
  /** Plays the mean of the listed channels on each side. Null ends that. */
  monitor(sides: number[][] | null): Promise<void>;
  close(): void | Promise<void>;
}

export async function planRoute(settings: Preferences, devices: readonly Device[], platform: string): Promise<Route> {
  const { capturePath, outputDeviceId } = settings;
  const isComputerAlone = settings.inputDeviceId === COMPUTER_SOUND;
  const withComputer = settings.addComputerSound && !isComputerAlone;
  const deviceId = isComputerAlone ? COMPUTER_SOUND : (chosenInput(realInputs(devices), settings)?.deviceId ?? '');
  const web = {
    path: choosePath(capturePath, devices, deviceId, outputDeviceId),
    deviceId,
    outputDeviceId,
    withComputer,
  };
  if (platform !== 'linux' || capturePath === 'direct' || capturePath === 'worklet') return web;

  const report = await call('findNativeSource', { device: listedAs(devices, 'audioinput', deviceId) });
  if ('problem' in report) return { ...web, nativeProblem: report.problem };
  const native = {
    path: 'native',
    output: listedAs(devices, 'audiooutput', outputDeviceId),
    withComputer,
    fallback: web,
  } as const;
  if (isComputerAlone) return { ...native, source: null };
  const { source } = report;
  const isNeeded = source && (capturePath === 'native' || withComputer || needsNativeInput(source, settings.takeDepth));
  return isNeeded ? { ...native, source } : web;
}

/** Whether the user has asked for something that Chromium's own capture cannot give on Linux. */
export function asksForNativeInput(settings: Preferences): boolean {
  const { capturePath, inputChannels } = settings;
  const isWide =
    inputChannels === 'all' || (Array.isArray(inputChannels) && inputChannels.some((number) => number > 2));
  return capturePath === 'native' || isWide || recordsComputerSound(settings);
}
