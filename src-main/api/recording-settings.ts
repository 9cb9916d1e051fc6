import * as v from 'valibot';
import { between, text, whole } from './call';

export const MAX_PRE_RECORD_SECONDS = 30;
/** As many as PulseAudio's protocol allows a device. */
export const MAX_INPUTS = 32;
export const MAX_INPUT_NAME_LENGTH = 64;
export const MAX_NAMED_DEVICES = 100;
export const MAX_FILE_MINUTES = 24 * 60;
export const MAX_LEAD_IN_SECONDS = 30;

/** The `inputDeviceId` that stands for the computer's own sound. */
export const COMPUTER_SOUND = 'computer';

export const recordingSettingsEntries = {
  /** Empty for the system's default input. */
  inputDeviceId: text(512),
  /** Finds the device again when the system has given it a new id. */
  inputDeviceLabel: text(512),
  /** A list counts the device's inputs from 1. */
  inputChannels: v.union([
    v.picklist(['stereo', 'mono', 'left', 'right', 'all']),
    v.pipe(v.array(whole(1, MAX_INPUTS)), v.minLength(1), v.maxLength(MAX_INPUTS)),
  ]),
  /** What the user calls the inputs of each device. */
  inputNames: v.pipe(
    v.array(
      v.object({ device: text(512), names: v.pipe(v.array(text(MAX_INPUT_NAME_LENGTH)), v.maxLength(MAX_INPUTS)) }),
    ),
    v.maxLength(MAX_NAMED_DEVICES),
  ),
  /** The computer's sound is recorded too, on channels of its own. */
  addComputerSound: v.boolean(),
  /** `auto` is the depth that the input proves to have. */
  takeDepth: v.picklist(['auto', 's16', 's24', 'f32']),
  capturePath: v.picklist(['auto', 'worklet', 'direct', 'native']),
  /** True pins the microphone open, and false opens it only for takes and monitoring. Null opens it when expected. */
  keepMicrophoneLive: v.nullable(v.boolean()),
  takeNamePattern: text(200),
  preRecordSeconds: between(0, MAX_PRE_RECORD_SECONDS),
  startOnSound: v.boolean(),
  pauseOnSilence: v.boolean(),
  soundThresholdDb: between(-90, 0),
  pauseAfterSeconds: between(0.5, 600),
  /** When a take goes on in a new file. */
  newFile: v.picklist(['never', 'minutes', 'hour', 'sound']),
  newFileMinutes: between(0.01, MAX_FILE_MINUTES),
  leadInSeconds: between(1, MAX_LEAD_IN_SECONDS),
  /** Keys that work while another program has the keyboard. Empty for none. */
  systemRecordKey: text(40),
  systemStopKey: text(40),
};

export type RecordingSettings = v.InferOutput<v.ObjectSchema<typeof recordingSettingsEntries, undefined>>;

export const RECORDING_DEFAULTS: RecordingSettings = {
  inputDeviceId: '',
  inputDeviceLabel: '',
  inputChannels: 'stereo',
  inputNames: [],
  addComputerSound: false,
  takeDepth: 'auto',
  capturePath: 'auto',
  keepMicrophoneLive: null,
  takeNamePattern: '{date} {time}',
  preRecordSeconds: 0,
  startOnSound: false,
  pauseOnSilence: false,
  soundThresholdDb: -40,
  pauseAfterSeconds: 2,
  newFile: 'never',
  newFileMinutes: 30,
  leadInSeconds: 4,
  systemRecordKey: '',
  systemStopKey: '',
};

export function recordsComputerSound({ inputDeviceId, addComputerSound }: RecordingSettings): boolean {
  return addComputerSound || inputDeviceId === COMPUTER_SOUND;
}
