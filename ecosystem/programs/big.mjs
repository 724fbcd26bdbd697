// Configures big.js's decimal places, from an environment variable, and its rounding mode.
import { compare } from '../compare.cjs';
import Big from 'big.js';

Big.DP = Number(process.env.MONEY_PLACES ?? 2);
Big.RM = Big.roundHalfEven;

const items = [
  { amount: '100', months: 3 },
  { amount: '0.25', months: 2 },
  { amount: '999.99', months: 12 },
  { amount: '50', months: 7 },
];
await compare(items, {
  parallel: (source) =>
    source.map(({ amount, months }) => new Big(amount).div(months).toString()).collect(),
  loop: (list) => list.map(({ amount, months }) => new Big(amount).div(months).toString()),
});
