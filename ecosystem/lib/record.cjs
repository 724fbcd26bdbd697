/** Preloaded in tests: appends pariter's reports and warnings to a file in the project. */
const { appendFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const record = (event) => appendFileSync('events.ndjson', `${JSON.stringify(event)}\n`);

if (isMainThread) {
  globalThis.reportRun = (report) => record({ report });
  process.on('warning', ({ name, message }) => {
    if (name === 'PariterWarning') record({ warning: message });
  });
}
