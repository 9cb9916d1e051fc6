// The entry of the utility process that records from the sound server on Linux.
import { serveNativeInput } from './recording/native/serve';

serveNativeInput(process.parentPort);
