import type { MenuItemConstructorOptions } from 'electron';
import type { CommandId } from '../api/commands';
import { EFFECT_GROUPS, type EffectDescription, type EffectGroup } from '../api/effect-description';

/** A command, a separator, the recent files, one of the system's own items, or a submenu. */
export type MenuEntry =
  | CommandId
  | '-'
  | 'recent'
  | { readonly role: NonNullable<MenuItemConstructorOptions['role']> }
  | { readonly label: string; readonly role?: 'help'; readonly entries: readonly MenuEntry[] };

const sections = (...parts: MenuEntry[][]): MenuEntry[] =>
  parts.filter((part) => part.length > 0).flatMap((part, index) => (index > 0 ? ['-', ...part] : part));

/** The effects that are used most are in the menu itself, and each other group has a submenu. */
function effectEntries(effects: readonly EffectDescription[]): MenuEntry[] {
  const idsIn = (name: EffectGroup): MenuEntry[] =>
    effects.filter(({ group }) => group === name).map(({ id }) => `effect:${id}` as const);
  const submenu = (name: EffectGroup, ...more: MenuEntry[]): MenuEntry => ({
    label: EFFECT_GROUPS[name],
    entries: sections(idsIn(name), more),
  });
  return sections(
    ['repeatEffect'],
    ['finishVoiceNote', 'finishPodcast', 'finishAudiobook', 'chains'],
    idsIn('level'),
    idsIn('fade'),
    idsIn('flip'),
    [submenu('clean'), submenu('tone'), submenu('dynamics'), submenu('time', 'changeStatedRate')],
  );
}

/** The menu bar, with Preferences, About and Quit where each system keeps them. */
export function menuBar(platform: string, effects: readonly EffectDescription[]): MenuEntry[] {
  const mac = platform === 'darwin';
  const on = (applies: boolean, ...entries: MenuEntry[]): MenuEntry[] => (applies ? entries : []);
  const menu = (label: string, ...parts: MenuEntry[][]): MenuEntry => ({ label, entries: sections(...parts) });
  return [
    ...on(
      mac,
      menu(
        'Riffle',
        ['about'],
        ['preferences'],
        [{ role: 'services' }],
        [{ role: 'hide' }, { role: 'hideOthers' }, { role: 'unhide' }],
        [{ role: 'quit' }],
      ),
    ),
    menu(
      '&File',
      ['open', 'recent', 'openRaw', 'appendFile'],
      ['save', 'saveAs', 'saveClip'],
      ['exportAudio', 'exportRegions'],
      ['splitFile', 'joinFiles', 'joinChannels', 'batch'],
      ['renameFile', 'trashFile'],
      ['reload', 'showInFolder', 'showRecordings'],
      ['close', ...on(!mac, { role: 'quit' })],
    ),
    menu(
      '&Edit',
      ['undo', 'redo'],
      ['cut', 'copy', 'paste', 'pasteAsNew', 'delete'],
      ['pasteOver', 'pasteMix', 'fillWithRoomTone'],
      ['trim', 'trimSilence', 'silence', 'insertSilence'],
      [menu('Fade and Gain', ['adjustFadeIn', 'adjustFadeOut', 'adjustGain']), 'turnDownBox', 'healBox'],
      ['convert'],
      on(!mac, 'preferences'),
    ),
    menu(
      '&Select',
      ['selectAll', 'selectNone', 'selectHome', 'selectEnd'],
      ['startHere', 'endHere'],
      [
        menu('Channels', ['nextChannel', 'previousChannel'], ['addChannelBelow', 'addChannelAbove'], ['allChannels']),
        'selectBand',
      ],
      ['snap', 'alwaysSnap'],
      ['moveHome', 'moveEnd', 'nextClipping'],
    ),
    menu(
      '&Transport',
      ['record', 'recordInto', 'schedule'],
      ['punch', 'punchAgain'],
      ['splitTake', 'stopRecording'],
      ['playStop', 'pause', 'loop', 'playAcrossCut'],
      ['playFaster', 'playSlower', 'normalSpeed', 'tapeMode'],
      [
        menu(
          'Skip',
          ['skipBack', 'skipForward', 'jumpBack', 'jumpForward'],
          ['scrubBack', 'scrubForward'],
          ['skipSilences'],
        ),
        menu('Volume', ['volumeUp', 'volumeDown'], ['solo', 'mute']),
        'listening',
      ],
      ['microphone', 'monitoring'],
    ),
    menu(
      '&Markers',
      ['addMarker', 'addNamedMarker', 'findRegions'],
      ['previousMarker', 'nextMarker'],
      ['renameMarker', 'deleteMarker', 'deleteAllMarkers'],
      ['importMarkers', 'exportLabels', 'exportCsv', 'exportCue'],
    ),
    menu('Effe&cts', effectEntries(effects)),
    menu(
      '&View',
      ['palette'],
      ['zoomIn', 'zoomOut', 'zoomSelection', 'zoomFit', 'taller', 'shorter', 'follow'],
      ['spectrogram', 'bothViews', 'frequencyPlot'],
      [
        menu('Scales', ['decibelScale'], ['logarithmic', 'frequencyIn', 'frequencyOut']),
        menu('Time Format', ['timeClock', 'timeSeconds', 'timeFrames', 'timeTimecode', 'timeOfDay']),
      ],
      ['panel', 'showMarkers', 'showInfo', 'showHistory', 'showAnalysis'],
      ['nextTab', 'previousTab', { role: 'togglefullscreen' }],
    ),
    ...on(mac, { role: 'windowMenu' }),
    {
      label: '&Help',
      role: 'help',
      entries: sections(
        ['guide', 'shortcuts'],
        [...on(platform === 'linux', 'registerDesktop'), 'showLog'],
        on(!mac, 'about'),
      ),
    },
  ];
}

/** The menu bar while a system dialog is up on macOS. Its text fields get Cmd+V, C and A only from these roles. */
export const MAC_DIALOG_BAR: readonly MenuEntry[] = [
  { label: 'Riffle', entries: [{ role: 'hide' }, { role: 'hideOthers' }, { role: 'unhide' }, '-', { role: 'quit' }] },
  { role: 'editMenu' },
  { role: 'windowMenu' },
];

export const CONTEXT_MENUS = {
  waveform: sections(
    ['playStop', 'playAcrossCut'],
    ['cut', 'copy', 'paste', 'pasteOver', 'delete'],
    ['trim', 'silence', 'snap'],
    ['addMarker', 'saveClip'],
    ['selectAll', 'zoomSelection', 'zoomFit'],
  ),
  marker: sections(['renameMarker', 'deleteMarker'], ['playStop', 'zoomSelection', 'saveClip']),
  tab: sections(['save', 'saveAs'], ['renameFile', 'trashFile'], ['reload', 'showInFolder'], ['close']),
  text: sections([{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }], [{ role: 'selectAll' }]),
};
