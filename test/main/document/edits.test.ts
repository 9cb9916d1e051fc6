import { describe, expect, test } from 'vitest';
import { copyOf, insert, insertSilence, remove, silenceSelection, trim } from '../../../src-main/document/edits';
import { History } from '../../../src-main/document/history';
import { addMarkers, changeMarker, numbered } from '../../../src-main/document/marker-edits';
import { listMarkers } from '../../../src-main/document/markers';
import { setLoops } from '../../../src-main/document/metadata-edits';
import { applyChange } from '../../../src-main/document/state';
import { after, parse, show, type Command } from './notation';

const erase: Command = (state, selection) => remove(state, selection, [selection], 'Delete');
const silence: Command = (state, selection) => silenceSelection(state, selection, null);
const addTwo: Command = (state, selection) => insertSilence(state, selection, 2);
const doubleRate: Command = ({ format }, to) => ({ label: '', from: to, to, format: { ...format, sampleRate: 200 } });

function pasting(text: string): Command {
  const copied = parse(text);
  return (state, selection) => insert(state, selection, copyOf(copied.state, copied.selection), 'Paste');
}

describe('trim', () => {
  test('keeps a marker on its sound', () => expect(after(trim, 'ab[c^de]f')).toBe('[c^de]'));
  test('drops the markers outside', () => expect(after(trim, '^a[^bc]^d^')).toBe('[^bc]'));
  test('keeps a marker at an end that stays', () => expect(after(trim, 'a[bc]^')).toBe('[bc]^'));
  test('cuts a region down', () => expect(after(trim, '(ab[cd)e]f')).toBe('[(cd)e]'));
  test('moves a loop', () => expect(after(trim, 'a[b{cd}]e')).toBe('[b{cd}]'));
});

describe('delete', () => {
  test('leaves the cursor at the join', () => expect(after(erase, 'a[bc]d')).toBe('a|d'));
  test('takes the markers on what it removes', () => expect(after(erase, 'a[^b^c]^d')).toBe('a|^d'));
  test('shortens a region around it', () => expect(after(erase, '(a[bc]d)e')).toBe('(a|d)e'));
  test('takes a region inside it', () => expect(after(erase, 'a[(bc)]d')).toBe('a|d'));
  test('takes a loop inside it', () => expect(after(erase, 'a[{b}c]d')).toBe('a|d'));
  test('can empty the file', () => expect(after(erase, '[a^b]^')).toBe('|'));
});

describe('paste', () => {
  test('selects what it adds', () => expect(after(pasting('[xy]'), 'a|b')).toBe('a[xy]b'));
  test('replaces the selection', () => expect(after(pasting('[x]'), 'a[b^c]^d')).toBe('a[x]^d'));
  test('pushes a marker at the cursor along', () => expect(after(pasting('[x]'), 'a|^b')).toBe('a[x]^b'));
  test('leaves a marker at the end behind', () => expect(after(pasting('[x]'), 'a|^')).toBe('a[^x]'));
  test('grows a region around it', () => expect(after(pasting('[x]'), '(a|b)')).toBe('(a[x]b)'));
  test('stays out of the regions that it touches', () => expect(after(pasting('[x]'), '(a)|(b)')).toBe('(a)[x](b)'));
  test('brings markers and whole regions', () => expect(after(pasting('(w[x)^y(z)]'), 'a|')).toBe('a[x^y(z)]'));
});

test('silence moves nothing', () => expect(after(silence, 'a[b^(c]d)')).toBe('a[.(^.]d)'));
test('inserted silence loses nothing', () => expect(after(addTwo, 'a[b]^c')).toBe('a[..]b^c'));

test.each([
  ['trim', trim, 'ab[cd]e', 1002],
  ['delete at the start', erase, '[abc]de', 1003],
  ['delete further on', erase, 'a[bc]de', 1000],
  ['insert at the start', addTwo, '|abc', 998],
  ['silence', silence, '[ab]c', 1000],
  ['a new rate', doubleRate, '|abc', 2000],
])('after %s the first frame that is left keeps its time of day', (_, command, text, expected) => {
  const { state, selection } = parse(text, 1000);
  expect(applyChange(state, command(state, selection)).metadata.timeReference).toBe(expected);
});

test('a time reference pushed before midnight wraps to the day before', () => {
  const { state, selection } = parse('|a', 0);
  expect(applyChange(state, addTwo(state, selection)).metadata.timeReference).toBe(86_400 * 100 - 2);
});

test('a new rate scales markers and loops', () => {
  const { state, selection } = parse('a^b(c{d})');
  const { markers, metadata } = applyChange(state, doubleRate(state, selection));
  expect(listMarkers(markers)).toMatchObject([{ start: 2 }, { start: 4, length: 4 }]);
  expect(metadata.loops).toMatchObject([{ start: 6, end: 8 }]);
});

describe('markers', () => {
  const { state, selection } = parse('a^bc');

  test('are brought inside the audio', () => {
    const command: Command = () => addMarkers(state, selection, [{ start: 2, length: 9, label: '' }])!;
    expect(after(command, 'a^bc')).toBe('|a^b(c)');
  });
  test('add no step when nothing changes', () => {
    expect(changeMarker(state, selection, { markerId: 1, start: 1, label: '' })).toBeNull();
  });
  test('get ids that fit the file even when the highest is taken', () => {
    const fresh = numbered({ ...state, lastMarkerId: 2 ** 32 - 1 }, [{ start: 0, length: 0, label: '' }]);
    expect(fresh).toMatchObject([{ id: 2 }]);
  });
});

test('a loop that is moved keeps its direction, and one outside the audio is refused', () => {
  const { state, selection } = parse('{ab}c');
  const backward = { ...state, metadata: { ...state.metadata, loops: [{ ...state.metadata.loops[0], type: 2 }] } };
  expect(setLoops(backward, selection, [{ start: 1, end: 3 }])?.metadata?.loops).toMatchObject([{ start: 1, type: 2 }]);
  expect(() => setLoops(state, selection, [{ start: 1, end: 4 }])).toThrow('end inside the file');
});

describe('history', () => {
  function edited() {
    const history = new History(parse('abcdefgh').state);
    history.push(erase(history.state, { start: 1, end: 3 }));
    history.push(addTwo(history.state, { start: 3, end: 3 }));
    return history;
  }

  test('undo gives back the selection, and the splices that carry the playhead', () => {
    const history = edited();
    expect(history.goTo(1).splices).toEqual([{ start: 3, end: 5, insertedFrames: 0 }]);
    const { selection, splices } = history.goTo(0);
    expect([show(history.state, selection), splices]).toEqual([
      'a[bc]defgh',
      [{ start: 1, end: 1, insertedFrames: 2 }],
    ]);
  });
  test('a jump of several steps is one splice over all that they touched', () => {
    expect(edited().goTo(0).splices).toEqual([{ start: 1, end: 5, insertedFrames: 4 }]);
  });
  test('an edit after undo forgets the redo', () => {
    const history = edited();
    history.goTo(1);
    history.push(silence(history.state, { start: 0, end: 1 }));
    expect(history.labels(0, 9)).toEqual(['Delete', 'Silence']);
  });
  test('an edit past a limit is refused and changes nothing', () => {
    const history = edited();
    expect(() => history.push(insertSilence(history.state, { start: 0, end: 0 }, 2 ** 49))).toThrow('longer than');
    expect([history.index, history.length]).toEqual([2, 2]);
  });
});
