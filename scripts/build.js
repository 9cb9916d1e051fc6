import { main } from './run.js';
import { build } from './setup.js';

await main(build);
