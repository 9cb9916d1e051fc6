import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PROJECT_FOLDER = fileURLToPath(new URL('..', import.meta.url));
const SOURCE_FOLDER = join(PROJECT_FOLDER, 'src-main/kernels/assembly');
const MODULE_ID = 'virtual:kernels';
const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd'];

/** A Vite plugin that compiles the AssemblyScript kernels, and gives them as base64 from `virtual:kernels`. */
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

async function compileCached(fileNames) {
  const { version } = createRequire(import.meta.url)('assemblyscript/package.json');
  const inputs = [version, FLAGS, fileNames, fileNames.map((name) => readFileSync(join(SOURCE_FOLDER, name), 'utf8'))];
  const hash = createHash('sha256').update(JSON.stringify(inputs)).digest('hex');
  const path = join(PROJECT_FOLDER, 'node_modules/.cache/riffle-kernels', `${hash}.wasm`);
  if (existsSync(path)) return readFileSync(path);

  const bytes = await compile(fileNames);
  // Builds may run side by side, so a file appears under its real name only when it is whole.
  const temporary = `${path}.${randomUUID()}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(temporary, bytes);
  try {
    renameSync(temporary, path);
  } catch (error) {
    // Windows will not replace the same file while another build reads it.
    if (!existsSync(path)) throw error;
  }
  return bytes;
}

/** Every source is an entry, so the module exports what they all export. */
async function compile(fileNames) {
  const { main } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await main(
    [...fileNames, '--baseDir', SOURCE_FOLDER, '--outFile', 'kernels.wasm', ...FLAGS],
    {
      writeFile: (_name, contents) => void (binary = Buffer.from(contents)),
    },
  );
  if (error) throw new Error(`The SIMD kernels did not compile.\n${stderr.toString()}`, { cause: error });
  return binary;
}
