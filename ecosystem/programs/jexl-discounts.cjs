// Configures a Jexl instance with transforms in a class constructor; a method runs the pipeline.
const { Jexl } = require('jexl');
const { compare } = require('../compare.cjs');

class DiscountEngine {
  constructor(rule, ceiling) {
    this.rule = rule;
    this.jexl = new Jexl();
    this.jexl.addTransform('percent', (value, rate) => Math.round((value * rate) / 100));
    this.jexl.addTransform('capped', (value) => Math.min(value, ceiling));
  }

  async total(items) {
    await compare(items, {
      parallel: (source) => source.map((cart) => this.jexl.evalSync(this.rule, cart)).sum(),
      loop: (list) =>
        list.map((cart) => this.jexl.evalSync(this.rule, cart)).reduce((a, b) => a + b, 0),
    });
  }
}

const items = [
  { subtotal: 4000, member: true },
  { subtotal: 90000, member: true },
  { subtotal: 1550, member: false },
  { subtotal: 22000, member: false },
];

new DiscountEngine('subtotal|percent(member ? 15 : 5)|capped', 2500).total(items);
