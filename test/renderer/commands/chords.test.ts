import { expect, test } from 'vitest';
import { chordLabel, chordOf } from '../../../src-renderer/commands/chords';

const press = (key, code, modifiers = '') => ({
  key,
  code,
  ctrlKey: modifiers.includes('ctrl'),
  metaKey: modifiers.includes('meta'),
  altKey: modifiers.includes('alt'),
  shiftKey: modifiers.includes('shift'),
  getModifierState: () => modifiers.includes('graph'),
});

test.each([
  ['a letter', press('r', 'KeyR'), 'R'],
  ['a letter under Caps Lock', press('R', 'KeyR'), 'R'],
  ['a shifted letter', press('Z', 'KeyZ', 'ctrl shift'), 'Ctrl+Shift+Z'],
  ['Z on a German layout', press('z', 'KeyY', 'ctrl'), 'Ctrl+Z'],
  ['Z on a Russian layout', press('я', 'KeyZ', 'ctrl'), 'Ctrl+Z'],
  ['a bracket through AltGr', press('[', 'Digit8', 'ctrl alt graph'), '['],
  ['an equals sign through Shift', press('=', 'Digit0', 'ctrl shift'), 'Ctrl+='],
  ['plus on the keypad', press('+', 'NumpadAdd', 'ctrl'), 'Ctrl+='],
  ['an arrow', press('ArrowLeft', 'ArrowLeft', 'shift'), 'Shift+Left'],
  ['the space bar', press(' ', 'Space'), 'Space'],
  ['a modifier alone', press('Shift', 'ShiftLeft', 'shift'), null],
  ["the system's own key", press('r', 'KeyR', 'meta'), null],
])('%s is read as %j', (_, event, chord) => {
  expect(chordOf(event, false)).toBe(chord);
});

test('on macOS Cmd stands for Ctrl, except with Tab', () => {
  const presses = [
    press('s', 'KeyS', 'meta'),
    press('s', 'KeyS', 'ctrl'),
    press('Tab', 'Tab', 'ctrl'),
    press('¡', 'Digit1', 'alt'),
  ];
  expect(presses.map((event) => chordOf(event, true))).toEqual(['Ctrl+S', null, 'Ctrl+Tab', 'Alt+1']);
  expect(['Ctrl+Shift+S', 'Ctrl+Tab'].map((chord) => chordLabel(chord, true))).toEqual(['⌘⇧S', '⌃Tab']);
});
