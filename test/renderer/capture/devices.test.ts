import { expect, test } from 'vitest';
import { choosePath, chosenInput, listedAs, needsNativeInput, realInputs } from '../../../src-renderer/capture/devices';

const device = (kind, deviceId, groupId) => ({ kind, deviceId, groupId, label: `The ${deviceId}` });
const DEVICES = [
  device('audioinput', 'default', 'laptop'),
  device('audioinput', 'built-in', 'laptop'),
  device('audioinput', 'usb', 'interface'),
  device('audiooutput', 'default', 'laptop'),
  device('audiooutput', 'phones', 'interface'),
];

test.each([
  ['auto', '', '', 'worklet'],
  ['auto', 'usb', 'phones', 'worklet'],
  ['auto', 'usb', '', 'direct'],
  ['auto', '', 'phones', 'direct'],
  ['auto', 'gone', 'gone', 'direct'],
  ['worklet', 'usb', '', 'worklet'],
  ['direct', '', '', 'direct'],
])('preference %s with input "%s" and output "%s" captures by %s', (preference, input, output, path) => {
  expect(choosePath(preference, DEVICES, input, output)).toBe(path);
});

test('two defaults that stand for unknown devices are not taken for one device', () => {
  const devices = [
    device('audioinput', 'default', 'x'),
    device('audioinput', 'a', 'y'),
    device('audiooutput', 'default', 'x'),
  ];
  expect(choosePath('auto', devices, '', '')).toBe('direct');
});

test('a remembered input is found by its label when its id has changed', () => {
  const inputs = realInputs(DEVICES);
  expect(chosenInput(inputs, { inputDeviceId: 'old', inputDeviceLabel: 'The usb' }).deviceId).toBe('usb');
  expect(chosenInput(inputs, { inputDeviceId: 'old', inputDeviceLabel: 'Another' })).toBeUndefined();
});

test.each([
  [{}, 'auto', false],
  [{ encoding: 's24' }, 'auto', true],
  [{ encoding: 'f32' }, 's24', true],
  [{ encoding: 's24' }, 's16', false],
  [{ sampleRate: 96_000 }, 's16', true],
  [{ isMonoOrStereo: false }, 's16', true],
])('a source with %j, at depth %s, needs the native input: %s', (changes, depth, isNeeded) => {
  const source = { encoding: 's16', sampleRate: 48_000, serverRate: 48_000, isMonoOrStereo: true, ...changes };
  expect(needsNativeInput(source, depth)).toBe(isNeeded);
});

test('two interfaces of one model are told apart by their order', () => {
  const twins = ['default', 'a', 'b'].map((id) => ({ ...device('audioinput', id, id), label: 'USB Audio' }));
  expect(['b', '', 'gone'].map((id) => listedAs(twins, 'audioinput', id))).toEqual([
    { label: 'USB Audio', ordinal: 1 },
    null,
    null,
  ]);
});
