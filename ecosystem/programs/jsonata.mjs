// Configures a JSONata expression with a registered function and a bound variable.
import { compare } from '../compare.cjs';
import jsonata from 'jsonata';

const rates = { EUR: 1, USD: 0.9, GBP: 1.15 };
const total = jsonata('$round($toEuro($sum(lines.(price * qty)), currency) + $shipping, 2)');
total.registerFunction('toEuro', (amount, currency) => amount * rates[currency], '<ns:n>');
total.assign('shipping', 4.5);

const items = [
  { currency: 'USD', lines: [{ price: 10, qty: 2 }] },
  {
    currency: 'EUR',
    lines: [
      { price: 3, qty: 1 },
      { price: 8, qty: 4 },
    ],
  },
  { currency: 'GBP', lines: [{ price: 99, qty: 1 }] },
  { currency: 'USD', lines: [{ price: 0.5, qty: 40 }] },
];
await compare(items, {
  parallel: (source) => source.mapAsync((order) => total.evaluate(order)).collect(),
  loop: (list) => Promise.all(list.map((order) => total.evaluate(order))),
});
