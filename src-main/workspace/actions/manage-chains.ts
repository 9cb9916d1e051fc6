import { basename } from 'node:path';
import type { Handlers } from '../../api/call';
import type { chainCalls } from '../../api/calls/chain-calls';
import type { EffectChain, ListedChain } from '../../api/effect-chain';
import { Cancelled, errorMessage, RiffleError } from '../../core/error';
import { fileNameKey, safeFileName } from '../../core/file-name';
import { BUILT_IN_CHAINS } from '../../effects/built-in-chains';
import { BAD_CHAIN, checkChain, readChainFile } from '../../effects/chain-file';
import { chooseDestination } from '../file-dialogs';
import type { FileFilter } from '../host';
import { SavedChains, writeChainTo, type SavedChain } from '../saved-chains';
import type { Services } from '../services';

type Needs = Pick<Services, 'host' | 'jobs' | 'notices' | 'replacer'>;

const CHAIN_FILTER: FileFilter = { name: 'Riffle Chain', extensions: ['json'] };

/** The calls that list, save, delete, import and export chains. */
export function chainHandlers(needs: Needs): Omit<Handlers<typeof chainCalls>, 'exportThroughChain'> {
  const { host, notices } = needs;
  const chains = new SavedChains(host.dataFolder);
  const reported = new Set<string>();

  function warnOnce(text: string): void {
    if (!reported.has(text)) notices.show('warning', text);
    reported.add(text);
  }

  async function listSaved(): Promise<SavedChain[]> {
    const { saved, damaged } = await chains.list();
    for (const { problem } of damaged)
      warnOnce(`A saved chain cannot be used. ${problem} The file is still in "${chains.folder}".`);
    return saved;
  }

  async function save(chain: EffectChain): Promise<ListedChain> {
    if (chain.name === '') throw new RiffleError(BAD_CHAIN, 'A chain needs a name before it can be saved. Type one.');
    const namesake = (await listSaved()).find((saved) => fileNameKey(saved.chain.name) === fileNameKey(chain.name));
    if (namesake) {
      const message = `A chain called "${namesake.chain.name}" is already saved. Replace it?`;
      await host.ask({ message, detail: 'Its steps and settings will be lost.', answers: ['Replace'] });
    }
    return chains.save(chain, namesake);
  }

  return {
    async listChains() {
      // The built-in chains stay usable when the folder cannot be read.
      const saved = await listSaved().catch((error) => warnOnce(errorMessage(error)));
      return [...BUILT_IN_CHAINS, ...(saved ?? []).map(({ chain }) => chain)];
    },
    saveChain: async ({ chain }) => save(checkChain(chain)),
    async deleteChain({ chainId }) {
      const builtIn = BUILT_IN_CHAINS.find(({ id }) => id === chainId);
      if (builtIn) throw new RiffleError('built-in', `"${builtIn.name}" is built in, so it cannot be deleted.`);
      const saved = (await listSaved()).find(({ chain }) => chain.id === chainId);
      if (!saved) throw new RiffleError('unknown-chain', `The chain "${chainId}" is no longer among the saved chains.`);
      const message = `Delete the chain "${saved.chain.name}"?`;
      await host.ask({ message, detail: 'This cannot be undone. No audio is changed.', answers: ['Delete'] });
      await chains.remove(saved);
    },
    async importChain() {
      const [path] = await host.chooseFiles({ title: 'Import Chain', filters: [CHAIN_FILTER], multiple: false });
      if (!path) throw new Cancelled();
      return save(await readChainFile(path));
    },
    exportChain: async ({ chain }) => exportChain(needs, checkChain(chain)),
  };
}

async function exportChain({ host, jobs, notices, replacer }: Needs, chain: EffectChain): Promise<void> {
  const suggestion = safeFileName(chain.name, CHAIN_FILTER.extensions[0]);
  const destination = await chooseDestination(host, 'Export Chain', suggestion, CHAIN_FILTER);
  const name = basename(destination.path);
  await jobs.run({ label: `Exporting "${name}"`, documentId: null, mustFinish: true }, (job) =>
    replacer.write(destination, job, ({ fd }) => writeChainTo(fd, chain)),
  );
  notices.show('info', `Exported the chain to "${name}".`);
}
