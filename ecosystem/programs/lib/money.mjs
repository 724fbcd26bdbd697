import { addExtension } from 'msgpackr';

export class Money {
  constructor(cents, currency) {
    this.cents = cents;
    this.currency = currency;
  }
}

addExtension({
  Class: Money,
  type: 11,
  write: (money) => [money.cents, money.currency],
  read: ([cents, currency]) => new Money(cents, currency),
});
