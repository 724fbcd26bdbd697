// Configures superjson with a custom transformer for a Money class at the top level.
import superjson from 'superjson';
import { compare } from '../compare.cjs';

class Money {
  constructor(cents, currency) {
    this.cents = cents;
    this.currency = currency;
  }
}

const moneyTransformer = {
  isApplicable: (value) => value instanceof Money,
  serialize: (money) => `${money.cents} ${money.currency}`,
  deserialize: (text) => new Money(parseInt(text, 10), text.slice(-3)),
};
superjson.registerCustom(moneyTransformer, 'money');

const toPayload = ({ cents, currency, day }) =>
  superjson.stringify({ total: new Money(cents, currency), paid: new Date(day) });

const items = [
  { cents: 1999, currency: 'USD', day: '2024-01-15' },
  { cents: 500, currency: 'EUR', day: '2024-02-29' },
  { cents: 0, currency: 'GBP', day: '2024-03-01' },
  { cents: 125000, currency: 'CHF', day: '2024-12-31' },
];

await compare(items, {
  parallel: (source) => source.map((payment) => toPayload(payment)).collect(),
  loop: (list) => list.map((payment) => toPayload(payment)),
});
