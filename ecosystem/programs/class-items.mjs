import { compare } from '../compare.cjs';
class Line {
  constructor(qty, price) {
    this.qty = qty;
    this.price = price;
  }
  get total() {
    return this.qty * this.price;
  }
}
class Order {
  static TAX = 0.2;
  constructor(id, lines) {
    this.id = id;
    this.lines = lines;
    this.at = new Date(0);
  }
  total() {
    return this.lines.reduce((s, l) => s + l.total, 0) * (1 + Order.TAX);
  }
  withLine(l) {
    return new Order(this.id, [...this.lines, l]);
  }
}

const items = [1, 2, 3, 4].map((id) => new Order(id, [new Line(id, 2)]));
await compare(items, {
  parallel: (source) => source.map((o) => o.withLine(new Line(1, o.total()))).collect(),
  loop: (list) => list.map((o) => o.withLine(new Line(1, o.total()))),
});
