// Configures a named winston logger's format and colours through a function from another module.
const { compare } = require('../compare.cjs');
const winston = require('winston');
const { configureLogging } = require('./lib/logging.cjs');

configureLogging({ service: 'billing' });

function formatRecord(record) {
  const { format } = winston.loggers.get('app');
  return format.transform({ ...record, [Symbol.for('level')]: record.level })[
    Symbol.for('message')
  ];
}

const items = [
  { level: 'audit', message: 'refund approved' },
  { level: 'info', message: 'invoice sent' },
  { level: 'notice', message: 'card expires soon' },
  { level: 'error', message: 'payment declined' },
];

async function main() {
  await compare(items, {
    parallel: (source) => source.map((record) => formatRecord(record)).collect(),
    loop: (list) => list.map((record) => formatRecord(record)),
  });
}

main();
