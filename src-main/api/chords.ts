/** A key press, as both the page's keyboard events and Electron's input events describe it. */
export interface KeyPress {
  readonly key: string;
  readonly code: string;
  readonly ctrlKey: boolean;
  readonly metaKey: boolean;
  readonly altKey: boolean;
  readonly shiftKey: boolean;
  getModifierState?(name: string): boolean;
}

const NAMED_KEY =
  /^(F\d\d?|Left|Right|Up|Down|Home|End|PageUp|PageDown|Insert|Delete|Backspace|Escape|Enter|Tab|Space)$/;
const US_PUNCTUATION: Record<string, string> = {
  Minus: '-',
  Equal: '=',
  BracketLeft: '[',
  BracketRight: ']',
  Backslash: '\\',
  Comma: ',',
  Period: '.',
  Slash: '/',
};

/** The name of what the key types. Undefined for a dead key, and for a character outside ASCII. */
function nameByCharacter(key: string): string | undefined {
  const name = key === ' ' ? 'Space' : key.replace(/^Arrow/, '');
  if (NAMED_KEY.test(name)) return name;
  return /^[!-~]$/.test(key) ? key.toUpperCase().replace('+', '=') : undefined;
}

/** The name of the key in the same place on a US keyboard. */
function nameByPlace(code: string): string | undefined {
  return /^(?:Key|Digit)(.)$/.exec(code)?.[1] ?? US_PUNCTUATION[code];
}

function chord(key: string, { ctrl, alt, shift }: Record<'ctrl' | 'alt' | 'shift', boolean>): string {
  return [ctrl && 'Ctrl', alt && 'Alt', shift && 'Shift', key].filter(Boolean).join('+');
}

/**
 * The chords that a key press can mean, best first, written as in the command table: `Ctrl+Shift+Z`. A key goes by its
 * character, and failing that by its place. So Ctrl+1 works on AZERTY, where that key types "&", and Ctrl+Z in Cyrillic.
 */
export function chordsOf(press: KeyPress, isMac: boolean): string[] {
  const [typed, place] = [nameByCharacter(press.key), nameByPlace(press.code)];
  // macOS keeps Cmd+Tab for itself.
  const [command, other] = isMac && typed !== 'Tab' ? [press.metaKey, press.ctrlKey] : [press.ctrlKey, press.metaKey];
  if (other) return [];
  const altGraph = !isMac && !!press.getModifierState?.('AltGraph');
  // Windows can report AltGr as Ctrl and Alt together.
  const pressed = {
    ctrl: command && !(altGraph && press.altKey),
    alt: press.altKey && !altGraph,
    shift: press.shiftKey,
  };
  const chords: string[] = [];
  if (typed) {
    // Many layouts need Shift or Option to reach a symbol, and then those are part of the character.
    const isSymbol = /^[^A-Z0-9]$/.test(typed);
    chords.push(chord(typed, isSymbol ? { ...pressed, alt: pressed.alt && !isMac, shift: false } : pressed));
    // AZERTY needs Shift for its digits too.
    if (/^\d$/.test(typed)) chords.push(chord(typed, { ...pressed, shift: false }));
  }
  // A Latin letter or a named key is itself wherever it lies, and a symbol in a letter's place is not that letter.
  const mayGoByPlace = !typed || (/^[^A-Z]$/.test(typed) && !press.code.startsWith('Key'));
  if (place && mayGoByPlace && !altGraph) chords.push(chord(place, pressed));
  return [...new Set(chords)];
}

/** The first of `commands` that has the best of `chords`. */
export function commandFor<Command extends { readonly keys: readonly string[] }>(
  chords: readonly string[],
  commands: readonly Command[],
): Command | undefined {
  return chords.map((each) => commands.find(({ keys }) => keys.includes(each))).find(Boolean);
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

/** A chord as Electron takes it, where Ctrl must be spelled out to mean Cmd on macOS. */
export function acceleratorOf(chord: string): string {
  return chord.replace('Ctrl', 'CommandOrControl');
}
