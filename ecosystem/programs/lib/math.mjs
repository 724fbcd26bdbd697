import { all, create } from 'mathjs';

export const math = create(all);
math.config({ number: 'BigNumber', precision: 24 });
math.createUnit('pallet', '480 kg');
math.import({ withVat: (net) => math.multiply(net, math.bignumber('1.2')) });
