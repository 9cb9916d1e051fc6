import { runScript } from './run.js';
import { build } from './setup.js';

await runScript(build);
