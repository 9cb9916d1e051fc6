import { expect, test } from 'vitest';
import { chordLabel, chordsOf, commandFor } from '../../../src-main/api/chords';
import { commandTable } from '../../../src-main/api/commands';

const press = (key, code, modifiers = '') => ({
  key,
  code,
  ctrlKey: modifiers.includes('ctrl'),
  metaKey: modifiers.includes('meta'),
  altKey: modifiers.includes('alt'),
  shiftKey: modifiers.includes('shift'),
  getModifierState: () => modifiers.includes('graph'),
});

const chordOf = (event, isMac) => chordsOf(event, isMac)[0] ?? null;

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

test.each([
  ['AZERTY', press('&', 'Digit1', 'ctrl'), 'zoomIn'],
  ['AZERTY', press('1', 'Digit1', 'ctrl shift'), 'zoomIn'],
  ['AZERTY', press('"', 'Digit3', 'ctrl'), 'zoomOut'],
  ['AZERTY', press('-', 'Digit6', 'ctrl'), 'zoomOut'],
  ['AZERTY', press("'", 'Digit4', 'alt'), 'showAnalysis'],
  ['AZERTY', press('2', 'Digit2', 'alt shift'), 'showInfo'],
  ['AZERTY', press('*', 'Backslash', 'ctrl'), 'panel'],
  ['AZERTY', press(',', 'KeyM', 'ctrl'), 'preferences'],
  ['AZERTY', press(',', 'KeyM'), 'skipBack'],
  ['AZERTY', press('#', 'Digit3', 'ctrl alt graph'), undefined],
  ['German', press('#', 'Backslash', 'ctrl'), 'panel'],
  ['German', press('\\', 'Minus', 'ctrl graph'), 'panel'],
  ['German', press('/', 'Digit7', 'ctrl shift'), 'shortcuts'],
  ['German', press('-', 'Slash', 'ctrl'), 'zoomOut'],
  ['German', press('+', 'BracketRight', 'ctrl'), 'zoomIn'],
  ['German', press('y', 'KeyZ'), undefined],
  ['Dvorak', press('w', 'Comma', 'ctrl'), 'close'],
  ['US', press('{', 'BracketLeft', 'shift'), undefined],
  ['US', press('!', 'Digit1', 'ctrl shift'), undefined],
  ['UK Mac', press('#', 'Digit3', 'alt'), 'showHistory'],
  ['UK Mac', press('€', 'Digit2', 'alt'), 'showInfo'],
  ['German Mac', press('[', 'Digit5', 'alt'), 'startHere'],
  ['German Mac', press('#', 'Backslash', 'meta'), 'panel'],
  ['French Mac', press(']', 'Minus', 'alt shift'), 'endHere'],
  ['French Mac', press('&', 'Digit1', 'meta'), 'zoomIn'],
])('on %s, %j runs %s', (layout, event, id) => {
  const commands = commandTable({ effects: [], keys: {}, platform: 'linux' });
  expect(commandFor(chordsOf(event, layout.endsWith('Mac')), commands)?.id).toBe(id);
});

test("a user's key by character comes before a default key by place", () => {
  const commands = commandTable({ effects: [], keys: { about: ['Ctrl+&'] }, platform: 'linux' });
  expect(commandFor(chordsOf(press('&', 'Digit1', 'ctrl'), false), commands).id).toBe('about');
});
