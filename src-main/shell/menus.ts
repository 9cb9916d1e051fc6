import { Menu, type BrowserWindow, type Input, type MenuItem, type MenuItemConstructorOptions } from 'electron';
import { acceleratorOf, chordsOf, commandFor } from '../api/chords';
import { commandTable, isEnabled, isTextCommand, type Command, type CommandId } from '../api/commands';
import type { EffectDescription } from '../api/effect-description';
import type { RecentFile, ShellView, WindowState } from '../api/calls/shell-calls';
import { CONTEXT_MENUS, MAC_DIALOG_BAR, menuBar, type MenuEntry } from './menu-layout';

export interface MenuHost {
  readonly effects: readonly EffectDescription[];
  run(id: CommandId): void;
  openRecent(key: string): void;
}

type MenuState = Pick<WindowState, 'trueConditions' | 'checked' | 'typing'>;

function itemsIn(menu: Menu): MenuItem[] {
  return menu.items.flatMap((item) => (item.submenu ? itemsIn(item.submenu) : item));
}

/** The native menus. The page handles the keys, since only it knows when the user is typing; the menus show them. */
export class Menus {
  private commands: Command[] = [];
  private recent: readonly RecentFile[] = [];
  private state: MenuState = { trueConditions: [], checked: [], typing: false };
  private barItems = new Map<string, MenuItem>();
  private bar: Menu | null = null;
  private builtFrom = '';
  private dialogCount = 0;

  constructor(
    private readonly window: BrowserWindow,
    private readonly host: MenuHost,
  ) {
    window.webContents.on('context-menu', (_, { isEditable }) => {
      if (isEditable) this.popUp('text');
    });
    // macOS offers the menus each key that the page leaves alone, so an R typed in a field would start a take.
    window.webContents.on('before-input-event', (_, input) =>
      window.webContents.setIgnoreMenuShortcuts(this.belongsToPage(input)),
    );
  }

  rebuild({ preferences: { keys }, recent }: ShellView): void {
    const source = JSON.stringify([keys, recent]);
    if (source === this.builtFrom) return;
    this.builtFrom = source;
    this.recent = recent;
    this.commands = commandTable({ effects: this.host.effects, keys, platform: process.platform });
    this.bar = this.build(menuBar(process.platform, this.host.effects));
    this.barItems = new Map(itemsIn(this.bar).map((item) => [item.id, item]));
    if (this.dialogCount === 0) Menu.setApplicationMenu(this.bar);
  }

  /** Runs `show`, which puts up one of the system's dialogs. On macOS that dialog takes its keys from the menu bar. */
  async aroundDialog<Result>(show: () => Promise<Result>): Promise<Result> {
    if (process.platform !== 'darwin') return show();
    if (this.dialogCount++ === 0) Menu.setApplicationMenu(this.build(MAC_DIALOG_BAR));
    try {
      return await show();
    } finally {
      if (--this.dialogCount === 0) Menu.setApplicationMenu(this.bar);
    }
  }

  update(state: MenuState): void {
    this.state = state;
    for (const command of this.commands) {
      const item = this.barItems.get(command.id);
      if (item) Object.assign(item, this.stateOf(command));
    }
  }

  popUp(kind: keyof typeof CONTEXT_MENUS): void {
    this.build(CONTEXT_MENUS[kind]).popup({ window: this.window });
  }

  /** Whether a key is a command's, which the page runs or ignores. Text fields on macOS need the menu for Cmd+C. */
  private belongsToPage({ key, code, control, meta, alt, shift }: Input): boolean {
    const press = { key, code, ctrlKey: control, metaKey: meta, altKey: alt, shiftKey: shift };
    const command = commandFor(chordsOf(press, process.platform === 'darwin'), this.commands);
    return !!command && !(this.state.typing && isTextCommand(command.id));
  }

  private stateOf(command: Command): { enabled: boolean; checked: boolean } {
    const { trueConditions, checked, typing } = this.state;
    const enabled = (typing && isTextCommand(command.id)) || isEnabled(command, trueConditions);
    return { enabled, checked: checked.includes(command.id) };
  }

  private build(entries: readonly MenuEntry[]): Menu {
    return Menu.buildFromTemplate(entries.flatMap((entry) => this.items(entry)));
  }

  private items(entry: MenuEntry): MenuItemConstructorOptions[] {
    if (entry === '-') return [{ type: 'separator' }];
    if (entry === 'recent') return [this.recentMenu()];
    if (typeof entry === 'string') return this.commands.filter(({ id }) => id === entry).map((row) => this.item(row));
    return ['entries' in entry ? { label: entry.label, role: entry.role, submenu: this.build(entry.entries) } : entry];
  }

  private item(command: Command): MenuItemConstructorOptions {
    return {
      id: command.id,
      label: command.label,
      type: command.toggle ? 'checkbox' : 'normal',
      accelerator: command.keys[0] && acceleratorOf(command.keys[0]),
      registerAccelerator: false,
      ...this.stateOf(command),
      click: () => this.choose(command.id),
    };
  }

  private choose(id: CommandId): void {
    // Electron ticks a checkbox as it is clicked, but the page has the last word.
    this.update(this.state);
    if (this.state.typing && isTextCommand(id)) this.window.webContents[id]();
    else this.host.run(id);
  }

  private recentMenu(): MenuItemConstructorOptions {
    const files = this.recent.map(({ key, name, folder }) => ({
      id: `recent:${key}`,
      // A single ampersand would mark an access key.
      label: `${name}  (${folder})`.replaceAll('&', '&&'),
      click: () => this.host.openRecent(key),
    }));
    const submenu = [...files, ...this.items('-'), ...this.items('clearRecent')];
    return { id: 'recent', label: 'Open Recent', enabled: files.length > 0, submenu };
  }
}
