// Configures accounting's default currency symbol, separators and format by member assignment.
const accounting = require('accounting');
const { compare } = require('../compare.cjs');

accounting.settings.currency.symbol = '€';
accounting.settings.currency.format = '%v %s';
accounting.settings.currency.decimal = ',';
accounting.settings.currency.thousand = '.';

const items = [4.5, 1299, 0.99, 1250000.75, -42];

compare(items, {
  parallel: (source) => source.map((price) => accounting.formatMoney(price)).collect(),
  loop: (list) => list.map((price) => accounting.formatMoney(price)),
});
