import { launch } from './launch.js';

// npm runs scripts in the project folder, but a relative file name means the folder that the user is in.
await launch(process.argv.slice(2), { cwd: process.env.INIT_CWD });
