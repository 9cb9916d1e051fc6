import type { Recorder } from '../recording/recorder';
import type { Workspace } from '../workspace/workspace';

/** Finishes the take and closes every tab. It throws `Cancelled` if the user backs out. */
export async function finishWork(recorder: Recorder, workspace: Workspace): Promise<void> {
  // A timed recording cannot be made again, so it is left running until the quit is certain.
  if (!recorder.isTimed) await recorder.stop('quit');
  await workspace.closeAll(() => recorder.stop('quit'));
  // Record may have been pressed while the tabs were closing.
  recorder.dispose();
  await recorder.stop('quit');
}
