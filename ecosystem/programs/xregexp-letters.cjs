// Configures XRegExp's astral mode behind an if, so that \p{L} covers all of Unicode.
const XRegExp = require('xregexp');
const { compare } = require('../compare.cjs');

if (!XRegExp.isInstalled('astral')) {
  XRegExp.install('astral');
}

const items = ['Zoë', '𠮷田', 'R2D2', '𝒜lice', 'Борис', 'mary jane'];

compare(items, {
  parallel: (source) => source.filter((name) => XRegExp('^\\p{L}+$').test(name)).count(),
  loop: (list) => list.filter((name) => XRegExp('^\\p{L}+$').test(name)).length,
});
