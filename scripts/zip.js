// Reads a ZIP archive with Node alone, since many systems have no `unzip`. It is meant for an archive whose checksum is
// known, so it leaves out ZIP64, encryption and the entries' own checksums.
import { inflateRawSync } from 'node:zlib';

/**
 * @typedef {object} ZippedFile
 * @property {string} path
 * @property {number} mode Unix permission bits.
 * @property {() => Buffer} read Decompresses the file.
 */

const END_SIGNATURE = Buffer.from('PK\x05\x06', 'latin1');
const DIRECTORY_HEADER_BYTES = 46;
const LOCAL_HEADER_BYTES = 30;
const STORED = 0;

/**
 * @param {Buffer} archive
 * @param {Buffer} header Starts at the file's header in the central directory.
 * @returns {Buffer}
 */
function contentOf(archive, header) {
  const local = archive.subarray(header.readUInt32LE(42));
  const start = LOCAL_HEADER_BYTES + local.readUInt16LE(26) + local.readUInt16LE(28);
  const compressed = local.subarray(start, start + header.readUInt32LE(20));
  return header.readUInt16LE(10) === STORED ? compressed : inflateRawSync(compressed, { chunkSize: 1 << 20 });
}

/**
 * Yields the files in a ZIP archive, and skips its folders.
 * @param {Buffer} archive
 * @returns {Generator<ZippedFile, void>}
 */
export function* zippedFiles(archive) {
  const end = archive.subarray(archive.lastIndexOf(END_SIGNATURE));
  let byteOffset = end.readUInt32LE(16);
  for (let remaining = end.readUInt16LE(10); remaining > 0; remaining--) {
    const header = archive.subarray(byteOffset);
    const nameEnd = DIRECTORY_HEADER_BYTES + header.readUInt16LE(28);
    const path = header.toString('utf8', DIRECTORY_HEADER_BYTES, nameEnd);
    if (!path.endsWith('/'))
      yield { path, mode: header.readUInt16LE(40) & 0o777, read: () => contentOf(archive, header) };
    byteOffset += nameEnd + header.readUInt16LE(30) + header.readUInt16LE(32);
  }
}
