// Configures doT's delimiters and variable name in a module required for its effect.
require('./lib/dot-settings.cjs');
const doT = require('dot');
const { compare } = require('../compare.cjs');

const account = { name: 'Ada', plan: 'Team', seats: 7 };
const items = [
  'Welcome back, [[user.name]]!',
  'Your [[user.plan]] plan renews soon.',
  'You are paying $[[user.seats * 12]] a month.',
  'No action is needed.',
];

compare(items, {
  parallel: (source) => source.map((text) => doT.template(text)(account)).collect(),
  loop: (list) => list.map((text) => doT.template(text)(account)),
});
