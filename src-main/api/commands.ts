import type { EffectDescription } from './effect-description';

/** Conditions of the window. A command is enabled while every condition that it needs is true. */
export const CONDITIONS = [
  /** No dialog is open. Every command needs this. */
  'free',
  'notRecording',
  'recording',
  /** A take is running that is not going into a document. */
  'splittable',
  /** A punch is running, or is the last edit of the document on screen. */
  'punched',
  'tabs',
  /** A document is on screen. */
  'document',
  'file',
  /** The document has frames that can be read. */
  'audio',
  'editable',
  /** The document can be read. A save waits for its running job. */
  'savable',
  /** No job or take is about to change the document, though its audio may be lost. */
  'idle',
  'selection',
  /** The document has more than one channel. */
  'channels',
  /** A box is selected in the spectrogram. */
  'box',
  'spectrogram',
  'clipboard',
  'undo',
  'redo',
  'markers',
  'regions',
  /** Playing, or the take is on screen. */
  'running',
  /** The take is on screen, or there is audio to play. */
  'transport',
  /** The take is on screen, or there is a document to edit. */
  'markable',
  /** An effect has been applied. */
  'repeatable',
] as const;
export type Condition = (typeof CONDITIONS)[number];

interface Row {
  readonly label: string;
  /** In the form of Electron's accelerators. Ctrl stands for Cmd on macOS. */
  readonly keys?: readonly string[];
  readonly needs?: readonly Condition[];
  /** It is on or off. */
  readonly toggle?: boolean;
  /** Holding its key repeats it. */
  readonly repeats?: boolean;
  readonly linuxOnly?: boolean;
}

const onAudio = ['audio', 'editable'] as const;
const onSelection = ['selection', 'editable'] as const;
const move = { needs: ['document'], repeats: true } as const;
const listen = { needs: ['audio'], repeats: true } as const;

const GROUPS = {
  File: {
    open: { label: 'Open…', keys: ['Ctrl+O'] },
    clearRecent: { label: 'Clear Recent Files' },
    close: { label: 'Close', keys: ['Ctrl+W'], needs: ['document'] },
    save: { label: 'Save', keys: ['Ctrl+S'], needs: ['savable'] },
    saveAs: { label: 'Save As…', keys: ['Ctrl+Shift+S'], needs: ['savable'] },
    saveClip: { label: 'Save Selection as Clip…', keys: ['Ctrl+Shift+E'], needs: ['selection'] },
    exportAudio: { label: 'Export…', keys: ['Ctrl+Shift+X'], needs: ['audio'] },
    exportRegions: { label: 'Export Regions…', keys: ['Ctrl+Shift+L'], needs: ['audio', 'regions'] },
    openRaw: { label: 'Open Raw Audio…' },
    splitFile: { label: 'Split into Files…', needs: ['audio'] },
    joinFiles: { label: 'Join Files…' },
    joinChannels: { label: 'Join Files as Channels…' },
    batch: { label: 'Batch Process…', needs: ['notRecording'] },
    appendFile: { label: 'Append File…', needs: ['editable'] },
    reload: { label: 'Reload from Disk', needs: ['file'] },
    renameFile: { label: 'Rename File', keys: ['Shift+F2'], needs: ['file', 'idle'] },
    trashFile: { label: 'Move File to Trash…', keys: ['Ctrl+Shift+Delete'], needs: ['file', 'idle'] },
    showInFolder: { label: 'Show in Folder', needs: ['file'] },
    showRecordings: { label: 'Open Recordings Folder' },
    preferences: { label: 'Preferences…', keys: ['Ctrl+,'] },
  },
  Edit: {
    undo: { label: 'Undo', keys: ['Ctrl+Z'], needs: ['idle', 'undo'], repeats: true },
    redo: { label: 'Redo', keys: ['Ctrl+Shift+Z', 'Ctrl+Y'], needs: ['idle', 'redo'], repeats: true },
    cut: { label: 'Cut', keys: ['Ctrl+X'], needs: onSelection },
    copy: { label: 'Copy', keys: ['Ctrl+C'], needs: ['selection'] },
    paste: { label: 'Paste', keys: ['Ctrl+V'], needs: ['editable', 'clipboard'] },
    pasteOver: { label: 'Paste Over', keys: ['V'], needs: ['editable', 'clipboard'] },
    pasteMix: { label: 'Paste Mix', keys: ['Shift+V'], needs: ['editable', 'clipboard'] },
    fillWithRoomTone: { label: 'Fill with Room Tone', keys: ['T'], needs: [...onSelection, 'clipboard'] },
    pasteAsNew: { label: 'Paste as New File', keys: ['Ctrl+Shift+V'], needs: ['clipboard'] },
    delete: { label: 'Delete', keys: ['Delete', 'Backspace'], needs: onSelection },
    trim: { label: 'Trim to Selection', keys: ['Ctrl+T'], needs: onSelection },
    silence: { label: 'Silence Selection', keys: ['Ctrl+L'], needs: onSelection },
    insertSilence: { label: 'Insert Silence…', needs: ['editable'] },
    trimSilence: { label: 'Trim Silence from Both Ends', keys: ['Ctrl+Shift+T'], needs: onAudio },
    adjustFadeIn: { label: 'Adjust Fade In', keys: ['Shift+I'], needs: onSelection },
    adjustFadeOut: { label: 'Adjust Fade Out', keys: ['Shift+O'], needs: onSelection },
    adjustGain: { label: 'Adjust Gain', keys: ['G'], needs: onSelection },
    turnDownBox: { label: 'Turn Down Box', keys: ['Shift+H'], needs: [...onSelection, 'box'] },
    healBox: { label: 'Heal Box', keys: ['H'], needs: [...onSelection, 'box'] },
    convert: { label: 'Convert Format…', needs: ['editable'] },
  },
  Select: {
    selectAll: { label: 'Select All', keys: ['Ctrl+A'], needs: ['document'] },
    selectNone: { label: 'Select None', keys: ['Escape'], needs: ['document'] },
    nextChannel: { label: 'Select Next Channel', keys: ['Down'], needs: ['channels'], repeats: true },
    previousChannel: { label: 'Select Previous Channel', keys: ['Up'], needs: ['channels'], repeats: true },
    addChannelBelow: { label: 'Add the Channel Below', keys: ['Shift+Down'], needs: ['channels'], repeats: true },
    addChannelAbove: { label: 'Add the Channel Above', keys: ['Shift+Up'], needs: ['channels'], repeats: true },
    allChannels: { label: 'Select All Channels', needs: ['channels'] },
    selectBand: { label: 'Select Frequencies', keys: ['B'], needs: ['selection'] },
    startHere: { label: 'Start Selection at Playhead', keys: ['['], needs: ['document'] },
    endHere: { label: 'End Selection at Playhead', keys: [']'], needs: ['document'] },
    snap: { label: 'Snap Edges to Zero Crossings', keys: ['Z'], needs: ['audio'] },
    alwaysSnap: { label: 'Snap After Each Drag', toggle: true },
    moveLeft: { label: 'Move Left', keys: ['Left'], ...move },
    moveRight: { label: 'Move Right', keys: ['Right'], ...move },
    stepLeft: { label: 'Move Left by One Frame', keys: ['Ctrl+Left'], ...move },
    stepRight: { label: 'Move Right by One Frame', keys: ['Ctrl+Right'], ...move },
    pageLeft: { label: 'Move Left by a Screen', keys: ['PageUp'], ...move },
    pageRight: { label: 'Move Right by a Screen', keys: ['PageDown'], ...move },
    moveHome: { label: 'Go to Start', keys: ['Home'], ...move },
    moveEnd: { label: 'Go to End', keys: ['End'], ...move },
    selectLeft: { label: 'Select Left', keys: ['Shift+Left'], ...move },
    selectRight: { label: 'Select Right', keys: ['Shift+Right'], ...move },
    selectStepLeft: { label: 'Select Left by One Frame', keys: ['Ctrl+Shift+Left'], ...move },
    selectStepRight: { label: 'Select Right by One Frame', keys: ['Ctrl+Shift+Right'], ...move },
    selectHome: { label: 'Select to Start', keys: ['Shift+Home'], ...move },
    selectEnd: { label: 'Select to End', keys: ['Shift+End'], ...move },
    nextClipping: { label: 'Go to Next Clipping', keys: ['K'], needs: ['audio'] },
  },
  Transport: {
    record: { label: 'Record', keys: ['R'], needs: ['notRecording'] },
    recordInto: { label: 'Record into This File', keys: ['Shift+R'], needs: ['editable', 'notRecording'] },
    punch: { label: 'Punch and Roll', keys: ['Shift+D'], needs: ['editable', 'notRecording'] },
    punchAgain: { label: 'Punch Again', keys: ['D'], needs: ['punched'] },
    splitTake: { label: 'Go On in a New File', keys: ['N'], needs: ['splittable'] },
    stopRecording: { label: 'Stop Recording', keys: ['Shift+Space'], needs: ['recording'] },
    schedule: { label: 'Timed Recording…', needs: ['notRecording'] },
    playStop: { label: 'Play or Stop', keys: ['Space'], needs: ['transport'] },
    pause: { label: 'Pause', keys: ['P'], needs: ['running'], toggle: true },
    loop: { label: 'Loop', keys: ['L'], toggle: true },
    playAcrossCut: { label: 'Play Across the Cut', keys: ['C'], needs: ['selection'] },
    skipBack: { label: 'Skip Back 1 Second', keys: [','], ...listen },
    skipForward: { label: 'Skip Forward 1 Second', keys: ['.'], ...listen },
    jumpBack: { label: 'Skip Back 15 Seconds', keys: ['Shift+,'], ...listen },
    jumpForward: { label: 'Skip Forward 15 Seconds', keys: ['Shift+.'], ...listen },
    scrubBack: { label: 'Scrub Back', keys: ['U'], ...listen },
    scrubForward: { label: 'Scrub Forward', keys: ['I'], ...listen },
    skipSilences: { label: 'Skip Silences', needs: ['audio'], toggle: true },
    playFaster: { label: 'Play Faster', keys: ['='], needs: ['audio'] },
    playSlower: { label: 'Play Slower', keys: ['-'], needs: ['audio'] },
    normalSpeed: { label: 'Play at Normal Speed', keys: ['0'], needs: ['audio'] },
    tapeMode: { label: 'Tape Mode', needs: ['audio'], toggle: true },
    volumeUp: { label: 'Volume Up', keys: ['Ctrl+Up'], ...listen },
    volumeDown: { label: 'Volume Down', keys: ['Ctrl+Down'], ...listen },
    solo: { label: 'Solo Selected Channels', keys: ['Shift+S'], needs: ['channels'] },
    mute: { label: 'Mute Selected Channels', keys: ['Shift+U'], needs: ['channels'] },
    listening: { label: 'Speed, Volume and Levels…', keys: ['Shift+L'], needs: ['audio'] },
    microphone: { label: 'Keep Microphone Live', needs: ['notRecording'], toggle: true },
    monitoring: { label: 'Monitor Input', toggle: true },
  },
  Markers: {
    addMarker: { label: 'Add Marker or Region', keys: ['M', 'Ctrl+B'], needs: ['markable'] },
    addNamedMarker: { label: 'Add Named Marker…', keys: ['Shift+M'], needs: ['markable'] },
    renameMarker: { label: 'Rename Marker', keys: ['F2'], needs: ['editable', 'markers'] },
    previousMarker: { label: 'Previous Marker', keys: ['Alt+Left'], needs: ['markers'], repeats: true },
    nextMarker: { label: 'Next Marker', keys: ['Alt+Right'], needs: ['markers'], repeats: true },
    deleteMarker: { label: 'Delete Marker', keys: ['Shift+Delete'], needs: ['editable', 'markers'] },
    deleteAllMarkers: { label: 'Delete All Markers', needs: ['editable', 'markers'] },
    findRegions: { label: 'Find Regions by Silence…', keys: ['Ctrl+Shift+F'], needs: onAudio },
    importMarkers: { label: 'Import Markers…', needs: ['editable'] },
    exportLabels: { label: 'Export Markers as Labels…', needs: ['markers'] },
    exportCsv: { label: 'Export Markers as CSV…', needs: ['markers'] },
    exportCue: { label: 'Export Markers as CUE Sheet…', needs: ['markers'] },
  },
  Effects: {
    repeatEffect: { label: 'Repeat Last Effect', keys: ['Ctrl+R'], needs: [...onAudio, 'repeatable'] },
    finishVoiceNote: { label: 'Finish as Voice Note…', needs: onAudio },
    finishPodcast: { label: 'Finish as Podcast…', needs: onAudio },
    finishAudiobook: { label: 'Finish as Audiobook…', needs: onAudio },
    chains: { label: 'Chains…', needs: onAudio },
    changeStatedRate: { label: 'Change Stated Rate…', needs: onAudio },
  },
  View: {
    zoomIn: { label: 'Zoom In', keys: ['Ctrl+=', 'Ctrl+1'], ...move },
    zoomOut: { label: 'Zoom Out', keys: ['Ctrl+-', 'Ctrl+3'], ...move },
    zoomSelection: { label: 'Zoom to Selection', keys: ['Ctrl+E'], needs: ['selection'] },
    zoomFit: { label: 'Fit Whole File', keys: ['Ctrl+F'], needs: ['document'] },
    taller: { label: 'Zoom In Vertically', keys: ['Alt+Up'], ...move },
    shorter: { label: 'Zoom Out Vertically', keys: ['Alt+Down'], ...move },
    follow: { label: 'Follow Playhead', toggle: true },
    decibelScale: { label: 'Decibel Scale', toggle: true },
    spectrogram: { label: 'Spectrogram', keys: ['S'], needs: ['document'], toggle: true },
    bothViews: { label: 'Waveform and Spectrogram', keys: ['W'], needs: ['document'], toggle: true },
    frequencyIn: { label: 'Zoom In on Frequencies', keys: ['Alt+Shift+Up'], needs: ['spectrogram'], repeats: true },
    frequencyOut: { label: 'Zoom Out on Frequencies', keys: ['Alt+Shift+Down'], needs: ['spectrogram'], repeats: true },
    frequencyPlot: { label: 'Frequency Plot', keys: ['F'], needs: ['document'], toggle: true },
    logarithmic: { label: 'Logarithmic Frequency Axis', toggle: true },
    timeClock: { label: 'Time as h:mm:ss.mmm', toggle: true },
    timeSeconds: { label: 'Time in Seconds', toggle: true },
    timeFrames: { label: 'Time in Frames', toggle: true },
    timeTimecode: { label: 'Time as Timecode', toggle: true },
    timeOfDay: { label: 'Time of Day', toggle: true },
    panel: { label: 'Side Panel', keys: ['Ctrl+\\'], needs: ['document'], toggle: true },
    showMarkers: { label: 'Markers', keys: ['Alt+1'], needs: ['document'] },
    showInfo: { label: 'File Info', keys: ['Alt+2'], needs: ['document'] },
    showHistory: { label: 'History', keys: ['Alt+3'], needs: ['document'] },
    showAnalysis: { label: 'Analysis', keys: ['Alt+4'], needs: ['document'] },
    nextTab: { label: 'Next Tab', keys: ['Ctrl+PageDown', 'Ctrl+Tab'], needs: ['tabs'] },
    previousTab: { label: 'Previous Tab', keys: ['Ctrl+PageUp', 'Ctrl+Shift+Tab'], needs: ['tabs'] },
    palette: { label: 'Command Palette…', keys: ['Ctrl+Shift+P'] },
  },
  Help: {
    guide: { label: 'Guide', keys: ['Shift+F1'], toggle: true },
    shortcuts: { label: 'Keyboard Shortcuts', keys: ['F1', 'Ctrl+/'] },
    registerDesktop: { label: 'Add Riffle to Applications and Open With', linuxOnly: true },
    showLog: { label: 'Show Log File' },
    about: { label: 'About Riffle' },
  },
} satisfies Record<string, Record<string, Row>>;

type Groups = typeof GROUPS;
export type FixedCommandId = { [Group in keyof Groups]: keyof Groups[Group] }[keyof Groups];
export type CommandId = FixedCommandId | `effect:${string}`;

export interface Command extends Row {
  readonly id: CommandId;
  readonly group: string;
  /** After the user's changes. */
  readonly keys: readonly string[];
}

export interface CommandSources {
  readonly effects: readonly EffectDescription[];
  /** The user's own keys, by command id. */
  readonly keys: Readonly<Record<string, readonly string[]>>;
  readonly platform: string;
}

/** The one table behind the menus, the keys, the tool tips, the palette and docs/shortcuts.md. */
export function commandTable({ effects, keys, platform }: CommandSources): Command[] {
  const effectRows = effects.map(({ id, label, parameters }): [string, Row] => [
    `effect:${id}`,
    { label: parameters.length > 0 ? `${label}…` : label, needs: onAudio },
  ]);
  const Effects = { ...GROUPS.Effects, ...Object.fromEntries(effectRows) };
  const groups: Record<string, Record<string, Row>> = { ...GROUPS, Effects };
  // A key that the user gave to a command stays that command's, when a later release makes it a default of another.
  const chosen = new Set(Object.values(keys).flat());
  return Object.entries(groups).flatMap(([group, rows]) =>
    Object.entries(rows)
      .filter(([, row]) => !row.linuxOnly || platform === 'linux')
      .map(([id, row]) => ({
        ...row,
        id: id as CommandId,
        group,
        keys: keys[id] ?? row.keys?.filter((key) => !chosen.has(key)) ?? [],
      })),
  );
}

export function isEnabled(command: Command, trueConditions: readonly Condition[]): boolean {
  return (
    trueConditions.includes('free') && (command.needs ?? []).every((condition) => trueConditions.includes(condition))
  );
}

/** While a text field has the keyboard, these menu items act on its text. */
const TEXT_COMMANDS = ['undo', 'redo', 'cut', 'copy', 'paste', 'selectAll'] as const;

export function isTextCommand(id: string): id is (typeof TEXT_COMMANDS)[number] {
  return TEXT_COMMANDS.some((textId) => textId === id);
}
