import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { commandTable } from '../../../src-main/api/commands';

const table = commandTable({ effects: [], keys: {}, platform: 'linux' });

test('no key has two commands', () => {
  const keys = table.flatMap((command) => command.keys);
  expect(keys.filter((key, index) => keys.indexOf(key) !== index)).toEqual([]);
});

test('the promised keys run the promised commands', () => {
  expect(Object.fromEntries(table.flatMap(({ id, keys }) => keys.map((key) => [key, id])))).toMatchObject({
    ...{ R: 'record', 'Shift+R': 'recordInto', Space: 'playStop', P: 'pause', L: 'loop', M: 'addMarker' },
    ...{ 'Ctrl+B': 'addMarker', '[': 'startHere', ']': 'endHere', Z: 'snap', Delete: 'delete', 'Ctrl+T': 'trim' },
    ...{ 'Ctrl+L': 'silence', 'Ctrl+X': 'cut', 'Ctrl+C': 'copy', 'Ctrl+V': 'paste', 'Ctrl+A': 'selectAll' },
    ...{ 'Ctrl+Z': 'undo', 'Ctrl+Shift+Z': 'redo', 'Ctrl+Y': 'redo', 'Ctrl+O': 'open', 'Ctrl+S': 'save' },
    ...{ 'Ctrl+Shift+S': 'saveAs', 'Ctrl+W': 'close', 'Ctrl+Shift+E': 'saveClip', 'Ctrl+Shift+P': 'palette' },
    ...{ 'Ctrl+=': 'zoomIn', 'Ctrl+-': 'zoomOut', 'Ctrl+E': 'zoomSelection', 'Ctrl+F': 'zoomFit' },
    ...{ Left: 'moveLeft', 'Shift+Right': 'selectRight', Home: 'moveHome', 'Shift+End': 'selectEnd' },
  });
});

// After a change to the table, `npx vitest run --update test/main/api` writes the page again.
test('docs/shortcuts.md is the command table', async () => {
  const bound = table.filter(({ keys }) => keys.length > 0);
  const row = ({ label, keys }) => `| ${label.replace('…', '')} | ${keys.map((key) => `\`${key}\``).join(', ')} |`;
  const sections = [...new Set(bound.map(({ group }) => group))].map((name) =>
    [`## ${name}\n\n| Command | Keys |\n| - | - |`, ...bound.filter(({ group }) => group === name).map(row)].join('\n'),
  );
  const opening = `# Keyboard shortcuts

Ctrl is Cmd on macOS. No shortcut fires while you type in a field. Preferences > Keys changes them, and
the command palette runs any command by name.

A key goes by the character that it types. If that has no command, a digit or punctuation key goes by its place on a US
keyboard. So on AZERTY, Ctrl+1 works with or without Shift, and on a German keyboard Ctrl+# is \`Ctrl+\\\`.`;
  const options = { ...(await resolveConfig('docs/shortcuts.md')), parser: 'markdown' };
  await expect(await format([opening, ...sections].join('\n\n'), options)).toMatchFileSnapshot(
    '../../../docs/shortcuts.md',
  );
});

test("a key that the user chose before it became another command's default stays the user's", () => {
  const changed = commandTable({ effects: [], keys: { zoomFit: ['V'] }, platform: 'linux' });
  expect(changed.filter(({ keys }) => keys.includes('V')).map(({ id }) => id)).toEqual(['zoomFit']);
});
