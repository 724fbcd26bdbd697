/** Starts the production server with this process's Node options, and prints its answer. */
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

const start = [
  'node_modules/next/dist/bin/next',
  'start',
  '--hostname',
  '127.0.0.1',
  '--port',
  '0',
];
const server = spawn(process.execPath, [...process.execArgv, ...start], {
  env: { ...process.env, NEXT_TELEMETRY_DISABLED: '1' },
  stdio: ['ignore', 'pipe', 'inherit'],
});
// The server must not outlive this process, even when a time limit ends it.
process.on('exit', () => server.kill('SIGKILL'));
process.on('SIGTERM', () => process.exit(1));

const address = await new Promise((resolve, reject) => {
  server.on('exit', (code) => reject(new Error(`The server ended with ${code}.`)));
  createInterface(server.stdout).on('line', (line) => {
    const printed = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
    if (printed) resolve(printed[0]);
  });
});

const response = await fetch(`${address}/api/outlines?depth=2`);
console.log(response.status, await response.text());
server.kill('SIGKILL');
