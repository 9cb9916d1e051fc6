// Which of an input's channels a take keeps, and what they are called.
import type { RecordingSettings } from '../recording-settings';
import { sentChannelCount, type InputFormat } from './port';

type Choice = RecordingSettings['inputChannels'];

const COMPUTER_NAMES = ['Computer L', 'Computer R'];

function deviceSources(choice: Choice, channelCount: number): number[][] {
  if (channelCount === 1) return [[0]];
  if (choice === 'all') return Array.from({ length: channelCount }, (_, channel) => [channel]);
  if (!Array.isArray(choice)) return { stereo: [[0], [1]], mono: [[0, 1]], left: [[0]], right: [[1]] }[choice];
  const present = choice.filter((number) => number <= channelCount);
  return present.length > 0 ? present.map((number) => [number - 1]) : [[0], [1]];
}

/** For each channel that is kept, the channels of the input that are averaged into it, counted from 0. */
export function channelSources(choice: Choice, format: InputFormat): number[][] {
  const { channelCount } = format;
  const computer = Array.from({ length: sentChannelCount(format) - channelCount }, (_, side) => [channelCount + side]);
  return [...deviceSources(choice, channelCount), ...computer];
}

/** The chosen inputs that the device does not have, counted from 1. */
export function missingInputs(choice: Choice, { channelCount }: InputFormat): number[] {
  return Array.isArray(choice) ? choice.filter((number) => number > channelCount) : [];
}

/** For each channel that is kept, the number of its input from 1, and its name if it has one. */
export function keptInputs(
  { inputChannels, inputNames }: Pick<RecordingSettings, 'inputChannels' | 'inputNames'>,
  format: InputFormat,
): { readonly number: number; readonly name: string }[] {
  const names = namesOfInputs(inputNames, format);
  return channelSources(inputChannels, format).map(([channel, ...mixed]) => ({
    number: channel + 1,
    name: mixed.length > 0 ? '' : names[channel],
  }));
}

/** The name of each channel that is sent. It is empty where the user has given none. */
export function namesOfInputs(inputNames: RecordingSettings['inputNames'], format: InputFormat): string[] {
  const given = inputNames.find(({ device }) => device === format.deviceName)?.names ?? [];
  return Array.from({ length: sentChannelCount(format) }, (_, channel) =>
    channel < format.channelCount ? (given[channel] ?? '') : COMPUTER_NAMES[channel - format.channelCount],
  );
}
