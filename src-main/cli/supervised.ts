// The entry point of the thread in which `supervise` runs a subcommand.
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { SharedTask } from '../workers/shared-task';
import { packError } from '../workers/worker-protocol';
import { perform } from './perform';
import type { Assignment, Message } from './supervise';

async function performSupervised({ invocation, cells }: Assignment, port: MessagePort): Promise<void> {
  const post = (message: Message): void => port.postMessage(message);
  // While a codec is compiled, nothing else keeps this thread's event loop running. Node would then block until V8's
  // background work is done, which never happens if that work is waiting for this thread to collect garbage.
  port.ref();
  try {
    await perform(invocation, {
      task: new SharedTask(cells),
      print: (text) => post({ kind: 'print', text }),
      note: (text) => post({ kind: 'note', text }),
      setExitStatus: (status) => post({ kind: 'status', status }),
    });
    post({ kind: 'done' });
  } catch (error) {
    post({ kind: 'failed', failure: packError(error) });
  }
}

if (parentPort) void performSupervised(workerData, parentPort);
