import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** @import { Plugin } from 'vite' */

const PROJECT_FOLDER = fileURLToPath(new URL('..', import.meta.url));
const SOURCE_FOLDER = join(PROJECT_FOLDER, 'src-main/kernels/assembly');
const MODULE_ID = 'virtual:kernels';
const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd'];

/**
 * A Vite plugin that compiles the AssemblyScript kernels. `virtual:kernels` exports the WebAssembly as base64.
 * @returns {Plugin}
 */
export function kernels() {
  return {
    name: 'riffle-kernels',
    resolveId: (id) => (id === MODULE_ID ? `\0${id}` : null),
    async load(id) {
      if (id !== `\0${MODULE_ID}`) return null;
      const fileNames = readdirSync(SOURCE_FOLDER).filter((name) => name.endsWith('.ts'));
      for (const name of fileNames) this.addWatchFile(join(SOURCE_FOLDER, name));
      return `export default '${(await compileCached(fileNames.sort())).toString('base64')}';`;
    },
  };
}

/**
 * Compiles the kernels, unless the cache has a result for the same sources, flags and compiler version.
 * @param {string[]} fileNames
 * @returns {Promise<Buffer>}
 */
async function compileCached(fileNames) {
  /** @type {{ version: string }} */
  const { version } = createRequire(import.meta.url)('assemblyscript/package.json');
  const inputs = [version, FLAGS, fileNames, fileNames.map((name) => readFileSync(join(SOURCE_FOLDER, name), 'utf8'))];
  const hash = createHash('sha256').update(JSON.stringify(inputs)).digest('hex');
  const path = join(PROJECT_FOLDER, 'node_modules/.cache/riffle-kernels', `${hash}.wasm`);
  if (existsSync(path)) return readFileSync(path);

  const bytes = await compile(fileNames);
  // Write to a temporary file and rename it, so that a concurrent build never reads a partly written cache file.
  const temporary = `${path}.${randomUUID()}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(temporary, bytes);
  try {
    renameSync(temporary, path);
  } catch (error) {
    // On Windows the rename fails if another build has already cached the same file and is reading it.
    if (!existsSync(path)) throw error;
  }
  return bytes;
}

/**
 * Compiles each file as an entry point, so the WebAssembly module has the exports of all of them.
 * @param {string[]} fileNames
 * @returns {Promise<Buffer>}
 */
async function compile(fileNames) {
  const { main } = await import('assemblyscript/asc');
  /** @type {Buffer | undefined} */
  let binary;
  const { error, stderr } = await main(
    [...fileNames, '--baseDir', SOURCE_FOLDER, '--outFile', 'kernels.wasm', ...FLAGS],
    {
      writeFile: (_name, contents) => void (binary = Buffer.from(contents)),
    },
  );
  if (error || !binary) throw new Error(`The SIMD kernels did not compile.\n${stderr.toString()}`, { cause: error });
  return binary;
}
