import { compare } from '../compare.cjs';
import 'reflect-metadata';
const Injectable = (): ClassDecorator => (t) => {
  Reflect.defineMetadata('injectable', true, t);
};
const Rounded = (): MethodDecorator => (_t, _k, d: PropertyDescriptor) => {
  const f = d.value;
  d.value = function (...a: unknown[]) {
    return Math.round(f.apply(this, a));
  };
};
@Injectable()
class Pricing {
  constructor(private readonly rate: number) {}
  @Rounded() price(x: number) {
    return x * this.rate;
  }
}
const pricing = new Pricing(1.7);

const items = [1, 2, 3, 4];
compare(items, {
  parallel: (source) => source.map((x: number) => pricing.price(x)).collect(),
  loop: (list) => list.map((x: number) => pricing.price(x)),
});
