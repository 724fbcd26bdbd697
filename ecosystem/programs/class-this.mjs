import { compare } from '../compare.cjs';
class PriceService {
  constructor(rate) {
    this.rate = rate;
  }
  round(x) {
    return Math.round(x * 100) / 100;
  }
  sequential(xs) {
    return xs.map((x) => this.round(x * this.rate));
  }
  parallel(source) {
    return source.map((x) => this.round(x * this.rate)).collect();
  }
}
const service = new PriceService(1.2);

const items = [1, 2.5, 3, 4];
await compare(items, {
  parallel: (source) => service.parallel(source),
  loop: (list) => service.sequential(list),
});
