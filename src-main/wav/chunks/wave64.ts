import { fourCc } from '../byte-order';
import { isChunkId } from '../chunk-ids';
import type { Chunk } from '../layout';

/** Most Wave64 GUIDs are a RIFF id followed by these bytes. */
const ID_TAIL = 'f3acd3118cd100c04f8edb8a';
const LIST_GUID = '6c6973742f91cf11a5d628db04c10000';

export const WAVE64_RIFF_GUID = '726966662e91cf11a5d628db04c10000';
export const WAVE64_CHUNK_HEADER_BYTES = 24;
export const WAVE64_ALIGNMENT = 8;

type Identity = Pick<Chunk, 'id' | 'guid'>;

/** The chunk id for the GUID in a Wave64 chunk header. Null if the bytes are all zeros, and so not a real GUID. */
export function wave64Identity(header: Buffer): Identity | null {
  const guid = header.toString('hex', 0, 16);
  const id = fourCc(header, 0);
  if (guid === LIST_GUID) return { id: 'LIST' };
  if (guid.endsWith(ID_TAIL) && isChunkId(id)) return { id };
  return /^0+$/.test(guid) ? null : { id: 'GUID', guid };
}

export function wave64Guid({ id, guid }: Identity): Buffer {
  if (guid !== undefined) return Buffer.from(guid, 'hex');
  if (id === 'LIST') return Buffer.from(LIST_GUID, 'hex');
  return Buffer.concat([Buffer.from(id, 'latin1'), Buffer.from(ID_TAIL, 'hex')]);
}
