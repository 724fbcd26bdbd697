// Configures underscore with template settings and a mixin.
const { compare } = require('../compare.cjs');
const _ = require('underscore');

_.templateSettings.interpolate = /\{\{(.+?)\}\}/g;
_.mixin({
  initials: (name) =>
    name
      .split(' ')
      .map((part) => part[0])
      .join(''),
});

const items = [
  { name: 'Ana Ruiz', team: 'Data' },
  { name: 'Bo Chen', team: 'Web' },
  { name: 'Mary Jo Hart', team: 'Ops' },
  { name: 'Di', team: 'Web' },
];

async function main() {
  await compare(items, {
    parallel: (source) =>
      source
        .map((person) => _.template('[{{ _.initials(name) }}] {{ name }}, {{ team }}')(person))
        .collect(),
    loop: (list) =>
      list.map((person) => _.template('[{{ _.initials(name) }}] {{ name }}, {{ team }}')(person)),
  });
}

main();
