/** What a worker wrote to its standard output or error. */
export interface OutputMessage {
  readonly pariterOutput: 'stdout' | 'stderr';
  readonly chunk: string | Uint8Array;
  readonly encoding: BufferEncoding | undefined;
}

/**
 * The source of a worker. It is valid both as a script and as a module, since `--input-type` decides
 * which it is, and it is text so that no bundler adds helpers to it. The program comes as data,
 * because Node parses a worker's source twice.
 *
 * Node passes a worker's output on one write at a time, and only while the worker's event loop
 * turns. Here it shares the port with the results, so it arrives before them.
 */
export const bootstrap = (prelude: string): string => `(() => {
  const { workerData } = process.getBuiltinModule('node:worker_threads');
  const { port, program, argv } = workerData.pariter;
  process.argv = argv;
  // What a callback imports may print or copy workerData.
  delete workerData.pariter;
  for (const pariterOutput of ['stdout', 'stderr']) {
    process[pariterOutput]._writev = (writes, done) => {
      for (const { chunk, encoding } of writes) {
        port.postMessage(
          typeof chunk === 'string'
            ? { pariterOutput, chunk, encoding }
            : { pariterOutput, chunk: new Uint8Array(chunk) },
        );
      }
      done();
    };
  }
  port.on('messageerror', (error) => {
    throw error;
  });
  ${prelude}
  const { runInThisContext } = process.getBuiltinModule('node:vm');
  runInThisContext('(' + program + '\\n)', 'pariter-boot.js')({
    post: (message, transfer) => port.postMessage(message, transfer),
    listen: (receive) => void port.on('message', receive),
  });
})();`;
