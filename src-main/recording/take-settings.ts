import type { TakeRequest } from '../api/calls/recording-calls';
import { missingInputs } from '../api/capture/input-channels';
import type { InputFormat } from '../api/capture/port';
import { RECORDING_DEFAULTS, type RecordingSettings } from '../api/recording-settings';
import { errorMessage } from '../core/error';
import { nextTakeName } from './disk/take-name';

/** The preferences as they apply to one take. None of them may prevent it, so what cannot be met gives a warning. */
export function settingsForTake(
  preferred: RecordingSettings,
  request: TakeRequest,
  input: InputFormat,
  warn: (text: string) => void,
): RecordingSettings {
  const settings = { ...preferred };
  try {
    nextTakeName(settings.takeNamePattern, new Date(), []);
  } catch (error) {
    warn(`${errorMessage(error)} This take is named by its date and time.`);
    settings.takeNamePattern = RECORDING_DEFAULTS.takeNamePattern;
  }
  const missing = missingInputs(settings.inputChannels, input);
  if (missing.length > 0) {
    const count = input.channelCount === 1 ? 'one channel' : `${input.channelCount} channels`;
    warn(`This input delivers only ${count}, so the take lacks input ${missing.join(', ')}.`);
  }
  // A take that goes into a document is one file, and a punch must keep every frame, or its join could not be found.
  if (request.into) settings.newFile = 'never';
  if (request.isPunch) settings.startOnSound = settings.pauseOnSilence = false;
  if (settings.newFile === 'sound') settings.startOnSound = settings.pauseOnSilence = true;
  return settings;
}
