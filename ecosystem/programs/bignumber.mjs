// Configures bignumber.js's precision, rounding and number format.
import { compare } from '../compare.cjs';
import BigNumber from 'bignumber.js';

BigNumber.config({
  DECIMAL_PLACES: 4,
  ROUNDING_MODE: BigNumber.ROUND_DOWN,
  FORMAT: { decimalSeparator: ',', groupSeparator: '.', groupSize: 3, suffix: ' ETH' },
});

const WEI_PER_ETH = '1e18';
const items = [
  '1234567890123456789012',
  '999999999999999999',
  '50000000000000',
  '42000000000000000000000000',
];
await compare(items, {
  parallel: (source) =>
    source.map((wei) => new BigNumber(wei).div(WEI_PER_ETH).toFormat()).collect(),
  loop: (list) => list.map((wei) => new BigNumber(wei).div(WEI_PER_ETH).toFormat()),
});
