import type { Studio } from '../recording/studio';
import type { Workspace } from '../workspace/workspace';

/** Finishes the take and closes every tab. It throws `Cancelled` if the user backs out. */
export async function finishWork(studio: Studio, workspace: Workspace): Promise<void> {
  // A timed recording cannot be made again, so it is left running until the quit is certain.
  if (!studio.isTimed) await studio.stop('quit');
  await workspace.closeAll(() => studio.stop('quit'));
  // Record may have been pressed while the tabs were closing.
  studio.dispose();
  await studio.stop('quit');
}
