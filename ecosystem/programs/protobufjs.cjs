// Configures a protobufjs root by loading a .proto file inside an async main().
const { compare } = require('../compare.cjs');
const path = require('node:path');
const protobuf = require('protobufjs');

const root = new protobuf.Root();

function encode(reading) {
  const Reading = root.lookupType('telemetry.Reading');
  return Buffer.from(Reading.encode(Reading.fromObject(reading)).finish()).toString('base64');
}

async function main() {
  await root.load(path.join(__dirname, 'lib', 'reading.proto'), { keepCase: true });

  const items = [
    { sensor_id: 't1', value: 21.5, tags: ['roof'] },
    { sensor_id: 't2', value: -3 },
    { sensor_id: 'h1', value: 0.61, tags: ['cellar', 'damp'] },
    { sensor_id: 'p9', value: 1013 },
  ];
  await compare(items, {
    parallel: (source) => source.map((reading) => encode(reading)).collect(),
    loop: (list) => list.map((reading) => encode(reading)),
  });
}

main();
