// The command `pariter-worker`.
import { loadPlatform, part } from './part.js';

// BullMQ may hold timers and sockets after a failed start, or after a stop without Redis.
void part.runWorkerCommand(process.argv.slice(2), loadPlatform).then((code) => process.exit(code));
