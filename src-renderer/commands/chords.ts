type KeyPress = Pick<
  KeyboardEvent,
  'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey' | 'getModifierState'
>;

const NAMED_KEY =
  /^(F\d\d?|Left|Right|Up|Down|Home|End|PageUp|PageDown|Insert|Delete|Backspace|Escape|Enter|Tab|Space)$/;
const US_PUNCTUATION: Record<string, string> = { BracketLeft: '[', BracketRight: ']', Comma: ',', Period: '.' };

function keyName({ key, code }: KeyPress): string | undefined {
  const name = key === ' ' ? 'Space' : key.replace(/^Arrow/, '');
  if (NAMED_KEY.test(name)) return name;
  if (/^[!-~]$/.test(key)) return key === '+' ? '=' : key.toUpperCase();
  // On a Cyrillic or Greek layout, or under Option on macOS, a key goes by its place.
  return /^(?:Key|Digit)(.)$/.exec(code)?.[1] ?? US_PUNCTUATION[code];
}

/** A key press as the command table writes it, such as `Ctrl+Shift+Z`. Null for one that cannot be a shortcut. */
export function chordOf(press: KeyPress, isMac: boolean): string | null {
  const key = keyName(press);
  // Many layouts need AltGr or Shift to reach a bracket or an equals sign, and then they are part of the character.
  const altGraph = !isMac && press.getModifierState('AltGraph');
  const isSymbol = key !== undefined && /^[^A-Z0-9]$/.test(key);
  // macOS keeps Cmd+Tab for itself.
  const [command, other] = isMac && key !== 'Tab' ? [press.metaKey, press.ctrlKey] : [press.ctrlKey, press.metaKey];
  if (!key || other) return null;
  const alt = press.altKey && !altGraph && !(isMac && isSymbol);
  return [command && !altGraph && 'Ctrl', alt && 'Alt', press.shiftKey && !isSymbol && 'Shift', key]
    .filter(Boolean)
    .join('+');
}

const ARROWS: Record<string, string> = { Left: '←', Right: '→', Up: '↑', Down: '↓', Escape: 'Esc' };
const MAC_SIGNS: Record<string, string> = { Ctrl: '⌘', Alt: '⌥', Shift: '⇧', Backspace: '⌫', Delete: '⌦' };

export function chordLabel(chord: string, isMac: boolean): string {
  const signs = isMac ? { ...MAC_SIGNS, ...(chord.endsWith('Tab') && { Ctrl: '⌃' }) } : {};
  const names: Record<string, string> = { ...ARROWS, ...signs };
  return chord
    .split('+')
    .map((part) => names[part] ?? part)
    .join(isMac ? '' : '+');
}
