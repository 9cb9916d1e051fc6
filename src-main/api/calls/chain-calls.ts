import * as v from 'valibot';
import { call, frameRange, text, whole } from '../call';
import { chainSchema as chain, type ListedChain } from '../effect-chain';

/** A call that asks the user something rejects as cancelled when the user backs out. */
export const chainCalls = {
  /** The built-in chains, then the saved ones by name. */
  listChains: call({}).returns<ListedChain[]>(),
  /** Asks before it replaces a saved chain of the same name. */
  saveChain: call({ chain }).returns<ListedChain>(),
  /** Asks first. */
  deleteChain: call({ chainId: text(512) }).done(),
  /** Asks for a chain file, and adds it to the saved chains. */
  importChain: call({}).returns<ListedChain>(),
  /** Asks where to write a chain file. */
  exportChain: call({ chain }).done(),
  /** Writes audio through a chain, as the chain suggests or else as MP3. The document is not changed. */
  exportThroughChain: call({
    id: text(64),
    /** An empty selection means the whole file. */
    selection: frameRange,
    chain,
    /** The selected channels. If they are not all, the file holds only these, and they are not mixed. */
    channels: v.nullish(v.pipe(v.array(whole(0, 65535)), v.minLength(1), v.maxLength(65536))),
  }).done(),
};
