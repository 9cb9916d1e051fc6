import { expect, test } from 'vitest';
import { terminalJson, terminalText } from '../../../src-main/core/terminal-text';

const CONTROLS = '\x1b[2J\x9b1m\x07\x7f\r\n\u202e\u2028';

test('control characters are shown as escapes', () => {
  expect(terminalText(CONTROLS)).toBe(String.raw`\u001b[2J\u009b1m\u0007\u007f\r\n\u202e\u2028`);
});

test('text in any script is left alone', () => {
  const text = 'Žluťoučký 録音 مرحبا 👩‍🔬 C:\\takes';
  expect(terminalText(text)).toBe(text);
});

test('JSON for a terminal is plain ASCII for controls, and parses to the same value', () => {
  const json = terminalJson({ label: CONTROLS });
  expect(json).toMatch(/^[ -~\n]*$/);
  expect(JSON.parse(json)).toEqual({ label: CONTROLS });
});
