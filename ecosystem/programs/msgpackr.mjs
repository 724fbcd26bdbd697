// Configures msgpackr with an extension, registered by the module that defines the class.
import { compare } from '../compare.cjs';
import { pack } from 'msgpackr';
import { Money } from './lib/money.mjs';

const items = [
  { id: 1, cents: 1999, currency: 'USD' },
  { id: 2, cents: 50, currency: 'EUR' },
  { id: 3, cents: 120000, currency: 'JPY' },
  { id: 4, cents: 0, currency: 'GBP' },
];
await compare(items, {
  parallel: (source) =>
    source
      .map(({ id, cents, currency }) =>
        pack({ id, price: new Money(cents, currency) }).toString('hex'),
      )
      .collect(),
  loop: (list) =>
    list.map(({ id, cents, currency }) =>
      pack({ id, price: new Money(cents, currency) }).toString('hex'),
    ),
});
