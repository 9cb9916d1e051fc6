import { readFileSync } from 'node:fs';
import { finishWork } from '../../src-main/shell/quit';
import { createRig, realDisk } from '../main/recording/rig';
import { launch } from './scripted-workspace';
import { chunksOf } from './wav-builder';

/** The workspace and the recorder, joined as the application joins them. Pass an earlier `root` to launch again. */
export async function launchWithRecorder({ root = undefined, disk = realDisk } = {}) {
  const app = await launch(root);
  const { openTake, insertRecording } = app.workspace;
  const rig = createRig({ home: app.root, disk, host: { openTake, insertRecording } });
  await app.workspace.restore();
  await rig.recorder.recover();
  return {
    app,
    rig,
    front: () => [...app.views.values()].at(-1),
    async quit() {
      await finishWork(rig.recorder, app.workspace);
      await app.workspace.dispose();
    },
    /** Ends the launch with no questions, which leaves the journals as a crash would. */
    async crash() {
      await app.workspace.dispose();
      rig.recorder.dispose();
    },
  };
}

/** The samples of a 16-bit WAV. */
export function samplesIn(path: string) {
  const { body } = chunksOf(readFileSync(path)).find(({ id }) => id === 'data');
  return Array.from({ length: body.length / 2 }, (_, index) => body.readInt16LE(2 * index));
}
