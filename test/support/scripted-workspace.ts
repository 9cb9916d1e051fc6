import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as v from 'valibot';
import { expect, onTestFinished } from 'vitest';
import { batchCalls } from '../../src-main/api/calls/batch-calls';
import type { InputOf, OutputOf } from '../../src-main/api/call';
import { chainCalls } from '../../src-main/api/calls/chain-calls';
import { documentCalls, type Edit } from '../../src-main/api/calls/document-calls';
import type { DocumentView, JobView, Notice } from '../../src-main/api/document-views';
import { effectCalls } from '../../src-main/api/calls/effect-calls';
import { playbackCalls } from '../../src-main/api/calls/playback-calls';
import type { FrameRange } from '../../src-main/api/frame-range';
import { Cancelled } from '../../src-main/core/error';
import { findEffect } from '../../src-main/effects/table';
import type { Question, WorkspaceHost } from '../../src-main/workspace/host';
import { createWorkspace } from '../../src-main/workspace/workspace';
import { engineBundle } from './engine-bundle';
import { temporaryFolder } from './temporary';

const calls = { ...batchCalls, ...chainCalls, ...documentCalls, ...effectCalls, ...playbackCalls };
type Calls = typeof calls;

export const CANCEL = Symbol('cancel');
export const range = (start: number, end = start) => ({ start, end });
export const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 60_000, interval: 10 });

/** A button's label or a path, or a function that acts while the prompt is up and then gives one. */
type Reply = string | typeof CANCEL | (() => string | typeof CANCEL);

/** A real workspace with real workers, whose user is a list of replies. Pass an earlier one's `root` to launch again. */
export async function launch(root = temporaryFolder()) {
  const { workerPath } = await engineBundle();
  const folder = join(root, 'music');
  mkdirSync(folder, { recursive: true });
  const replies: Reply[] = [];
  const seen = {
    views: new Map<string, DocumentView>(),
    notices: [] as Notice[],
    questions: [] as Question[],
    suggestions: [] as string[],
    errors: [] as unknown[],
    recent: [] as string[],
    shown: [] as unknown[],
    jobs: [] as JobView[],
    hasClipboard: false,
  };
  const preferences = { dither: true, crossfadeMs: 0 };
  const hooks = { onJobs: (jobs: JobView[]) => void jobs, onShow: (id: string) => void id };

  async function reply(prompt: string): Promise<string> {
    const next = replies.shift();
    if (next === undefined) throw new Error(`Nobody expected the prompt: ${prompt}`);
    const answer = typeof next === 'function' ? next() : next;
    if (answer === CANCEL) throw new Cancelled();
    return answer;
  }

  const listeners = {
    document: (view: DocumentView) => seen.views.set(view.id, view),
    documentClosed: ({ id }: { id: string }) => seen.views.delete(id),
    showDocument(shown: { id: string }) {
      seen.shown.push(shown);
      hooks.onShow(shown.id);
    },
    jobs: (jobs: JobView[]) => hooks.onJobs((seen.jobs = jobs)),
    clipboard: ({ hasClipboard }: { hasClipboard: boolean }) => (seen.hasClipboard = hasClipboard),
    notice: (notice: Notice) => seen.notices.push(notice),
    batch: () => undefined,
    batchProgress: () => undefined,
  };
  const host: WorkspaceHost = {
    dataFolder: join(root, 'data'),
    cacheFolder: join(root, 'cache'),
    preferences: () => preferences,
    emit: (name, payload) => listeners[name](structuredClone(payload) as never),
    noteRecent: (path) => seen.recent.push(path),
    forgetRecent: (path) => seen.recent.splice(0, Infinity, ...seen.recent.filter((other) => other !== path)),
    async moveToTrash(path) {
      mkdirSync(join(root, 'trash'), { recursive: true });
      renameSync(path, join(root, 'trash', basename(path)));
    },
    logError: (error) => seen.errors.push(error),
    chooseFiles: async ({ title }) => (await reply(title)).split('\n'),
    chooseSavePath: ({ title, suggestion }) => (seen.suggestions.push(suggestion), reply(title)),
    chooseFolder: ({ title }) => reply(title),
    async ask(question) {
      seen.questions.push(question);
      const answer = await reply(question.message);
      expect(question.answers).toContain(answer);
      return question.answers.indexOf(answer);
    },
  };
  const workspace = createWorkspace(host, { workerPath });
  onTestFinished(async () => {
    await workspace.dispose();
    expect(replies).toEqual([]);
  });

  /** As the window would make it: through the table's checks. */
  async function call<Name extends keyof Calls>(name: Name, input: InputOf<Calls[Name]>) {
    const result = await workspace.handlers[name](v.parse(calls[name].input, input) as never);
    return structuredClone(result) as OutputOf<Calls[Name]>;
  }

  const view = (id: string) => seen.views.get(id)!;
  const pathOf = (name: string) => join(folder, name);
  const list = (path: string) => (existsSync(path) ? readdirSync(path).sort() : []);

  function write(name: string, bytes: Uint8Array | string) {
    writeFileSync(pathOf(name), bytes);
    return pathOf(name);
  }

  function effect(id: string, effectId: string, settings = {}, selection = range(0), channels: number[] | null = null) {
    const name = findEffect(effectId).label;
    return call('applyChain', { id, selection, channels, name, effects: [{ id: effectId, settings }] });
  }

  return {
    ...seen,
    seen,
    root,
    folder,
    workspace,
    preferences,
    hooks,
    call,
    view,
    pathOf,
    write,
    willAnswer: (...more: Reply[]) => replies.push(...more),
    async open(bytes: Uint8Array, name = 'take.wav') {
      const path = write(name, bytes);
      return { path, id: await workspace.open(path) };
    },
    edit: (id: string, edit: Edit, selection = range(0)) => call('edit', { id, selection, edit }),
    undo: (id: string) => call('goToHistory', { id, index: view(id).historyIndex - 1 }),
    effect,
    /** Renders a range to scratch without changing its sound, by reversing it twice. */
    async renderToScratch(id: string, selection: FrameRange) {
      for (let count = 0; count < 2; count++) await effect(id, 'reverse', {}, selection);
    },
    /** Interleaved, in 16-bit steps. */
    async samples(id: string) {
      const { channelCount } = view(id);
      const floats = await call('getSamples', { id, start: 0, frameCount: 32768, firstChannel: 0, channelCount });
      return Array.from(floats, (value) => value * 32768);
    },
    files: () => list(folder),
    unsaved: () => list(join(root, 'data/unsaved')),
    noticeTexts: () => seen.notices.map(({ text }) => text),
  };
}

export type Launched = Awaited<ReturnType<typeof launch>>;
