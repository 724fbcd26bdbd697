import { churn } from './churn.js';

/** Orders with a whole number, a string, a fraction and a small count each. */
export function createOrders(count) {
  return Array.from({ length: count }, (_, id) => ({
    id,
    customer: `customer-${churn(id, 3) % 10_000}`,
    price: (churn(id, 4) % 10_000) / 100,
    quantity: 1 + (id % 7),
  }));
}
